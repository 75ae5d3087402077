import type { Size } from '../../common/geometry';
import { newSteps, type Steps } from '../picture/poisson';
import type { Crop } from './crop';

/** An edge lasts if it stays for this many frames in a row. */
export const LASTING = 7;
/** Fainter steps are not followed. */
export const FAINTEST = 0.04;
/** A step stays while it keeps this share of its height. */
const KEPT = 0.6;

/** A frame's crop, with those of the frames around it. */
export interface Moment {
  crops: Crop[];
  own: number;
}

/** The height of each step over `span` pixels that stays in place, and 0 for the rest. `gain` scales a distance in colour to one in brightness. */
export function lastingEdges({ crops, own }: Moment, size: Size, span: number, gain: number): Steps {
  const edges = newSteps(size);
  const [a, b, c] = crops[own].channels;
  const needed = Math.min(LASTING, crops.length);
  [span, span * size.width].forEach((offset, axis) => {
    for (let at = 0; at + offset < a.length; at++) {
      const to = at + offset;
      const da = a[to] - a[at];
      const db = b[to] - b[at];
      const dc = c[to] - c[at];
      const energy = da * da + db * db + dc * dc;
      if (gain * gain * energy < FAINTEST ** 2 || (axis === 0 && to % size.width < span)) continue;
      let run = 1;
      for (let way = -1; way <= 1; way += 2) {
        for (let t = own + way; run < needed && t >= 0 && t < crops.length; t += way, run++) {
          const other = crops[t].channels;
          const shared =
            da * (other[0][to] - other[0][at]) +
            db * (other[1][to] - other[1][at]) +
            dc * (other[2][to] - other[2][at]);
          if (shared < KEPT * energy) break;
        }
      }
      if (run === needed) edges[axis][at] = gain * Math.sqrt(energy);
    }
  });
  return edges;
}

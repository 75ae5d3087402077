// Old film is full of motes that are too faint for the network to be sure of. Where all the references predict the
// picture closely, the plain test is enough: how far a region stands out from them, in units of their error around it.
import { clippedBox, grownBox, type Box } from '../../common/geometry';
import { mean, median } from '../statistics';
import { DIFFERENCE_FEATURES, differenceOf } from './network/layers';
import type { Scores } from './scores';

/** Grain seldom stands out farther than this. */
export const PROMINENT = 3;

/** The error is measured between these distances from a region's box, at about so many pixels. */
const [INNER, OUTER, SAMPLES] = [1, 7, 200];
/** The pixels that stand out most speak for a region. */
const STRONGEST = 4;
/** An error that no eye sees, where 1 is white. */
const UNSEEN = 1.5 / 255;

export function prominenceOf(scores: Scores, pixels: Int32Array, box: Box): number {
  const { width, featureAt } = scores;
  const [inner, outer] = [grownBox(box, INNER), clippedBox(grownBox(box, OUTER), scores)];
  const step = Math.ceil(Math.sqrt((outer.width * outer.height) / SAMPLES));
  const errors = DIFFERENCE_FEATURES.map((feature) => {
    let [count, sum, squares] = [0, 0, 0];
    for (let y = outer.y; y < outer.y + outer.height; y += step) {
      for (let x = outer.x; x < outer.x + outer.width; x += step) {
        if (x >= inner.x && x < inner.x + inner.width && y >= inner.y && y < inner.y + inner.height) continue;
        const difference = differenceOf(featureAt(x, y, feature));
        count++;
        sum += difference;
        squares += difference ** 2;
      }
    }
    return count > 0
      ? { bias: sum / count, variance: squares / count - (sum / count) ** 2 }
      : { bias: 0, variance: 1 };
  });
  const spikes = Array.from(pixels, (pixel) => {
    const differences = DIFFERENCE_FEATURES.map(
      (feature, i) =>
        differenceOf(featureAt(pixel % width, Math.floor(pixel / width), feature)) - errors[i].bias,
    );
    return Math.max(0, Math.min(...differences), -Math.max(...differences));
  });
  const strongest = mean(spikes.sort((a, b) => b - a).slice(0, STRONGEST));
  return strongest / Math.sqrt(median(errors.map(({ variance }) => variance)) + UNSEEN ** 2);
}

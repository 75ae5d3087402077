import type { PixelLayout } from '../../common/clip';
import { forEachSpan, union, NO_RUNS, type Runs } from '../../common/masks/runs';
import { planesOf, type PlaneGeometry } from './frame';

/** Gathers runs from spans that come in reading order, joining those that touch or overlap. */
function extend(runs: number[], start: number, end: number): void {
  const last = runs.length - 2;
  if (last >= 0 && start <= runs[last] + runs[last + 1]) runs[last + 1] = end - runs[last];
  else runs.push(start, end - start);
}

function merged(parts: number[][]): Runs {
  return parts.reduce<Runs>((all, part) => union(all, new Uint32Array(part)), NO_RUNS);
}

/** Each patch asks twice for the samples of its damage, and a repair cuts and applies several. */
const latestSamples = new WeakMap<Runs, { key: string; samples: Runs }>();

/** The samples of `plane` that cover any damaged pixel. */
export function damagedSamples(damage: Runs, layout: PixelLayout, plane: PlaneGeometry): Runs {
  const { shiftX, shiftY, width } = plane;
  if (shiftX + shiftY === 0) return damage;
  const key = `${layout.width} ${shiftX} ${shiftY}`;
  const known = latestSamples.get(damage);
  if (known?.key === key) return known.samples;
  const byRowOfBlock = Array.from({ length: 1 << shiftY }, (): number[] => []);
  forEachSpan(damage, layout.width, (y, x, length) => {
    const row = (y >> shiftY) * width;
    extend(byRowOfBlock[y % (1 << shiftY)], row + (x >> shiftX), row + ((x + length - 1) >> shiftX) + 1);
  });
  const samples = merged(byRowOfBlock);
  latestSamples.set(damage, { key, samples });
  return samples;
}

/** The damage, with the pixels that share a chroma sample with it: their colour is not to be trusted either. */
export function widenToChroma(damage: Runs, layout: PixelLayout): Runs {
  const chroma = planesOf(layout).at(1);
  if (!chroma || chroma.shiftX + chroma.shiftY === 0) return damage;
  const { shiftX, shiftY } = chroma;
  const byRowOfBlock = Array.from({ length: 1 << shiftY }, (): number[] => []);
  forEachSpan(damagedSamples(damage, layout, chroma), chroma.width, (blockY, x, length) => {
    byRowOfBlock.forEach((runs, within) => {
      const y = (blockY << shiftY) + within;
      const end = Math.min(layout.width, (x + length) << shiftX);
      if (y < layout.height) extend(runs, y * layout.width + (x << shiftX), y * layout.width + end);
    });
  });
  return merged(byRowOfBlock);
}

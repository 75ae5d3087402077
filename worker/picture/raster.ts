import type { Box, Size } from '../../common/geometry';
import { boundsOf } from '../../common/masks/bounds';
import { forEachSpan, NO_RUNS, union, type Runs } from '../../common/masks/runs';

/** One byte a pixel, 1 where the pixel belongs to the set. */
export type Bitmap = Uint8Array;

export function bitmapOf({ width, height }: Size, holds: (at: number) => boolean): Bitmap {
  const bitmap = new Uint8Array(width * height);
  for (let at = 0; at < bitmap.length; at++) if (holds(at)) bitmap[at] = 1;
  return bitmap;
}

/** The runs of a picture that is `width` wide, all of which lie in `box`, as a bitmap of the box. */
export function bitmapOfRuns(runs: Runs, box: Box, width: number): Bitmap {
  const bitmap = new Uint8Array(box.width * box.height);
  forEachSpan(runs, width, (y, x, length) => {
    const start = (y - box.y) * box.width + x - box.x;
    bitmap.fill(1, start, start + length);
  });
  return bitmap;
}

export function runsOfBitmap(bitmap: Bitmap, box: Box, width: number): Runs {
  const moved: number[] = [];
  for (let start = bitmap.indexOf(1), end; start >= 0; start = bitmap.indexOf(1, end)) {
    const y = Math.floor(start / box.width);
    for (end = start + 1; end < (y + 1) * box.width && bitmap[end];) end++;
    moved.push((y + box.y) * width + start - y * box.width + box.x, end - start);
  }
  return union(Uint32Array.from(moved), NO_RUNS);
}

export function valuesIn(values: ArrayLike<number>, holds: (at: number) => boolean): number[] {
  const chosen: number[] = [];
  for (let at = 0; at < values.length; at++) if (holds(at)) chosen.push(values[at]);
  return chosen;
}

/** The mean over each pixel's 3 × 3 neighbourhood, weighted 1 2 1 each way, in place. */
export function smooth(values: Float32Array, { width, height }: Size): Float32Array {
  for (let row = 0; row < values.length; row += width) {
    for (let at = row, before = values[row]; at < row + width; at++) {
      const own = values[at];
      values[at] = 0.25 * (before + 2 * own + (at + 1 < row + width ? values[at + 1] : own));
      before = own;
    }
  }
  const above = values.slice(0, width);
  for (let y = 0, at = 0; y < height; y++) {
    for (let x = 0; x < width; x++, at++) {
      const own = values[at];
      values[at] = 0.25 * (above[x] + 2 * own + (y + 1 < height ? values[at + width] : own));
      above[x] = own;
    }
  }
  return values;
}

export function complement(set: Bitmap): Bitmap {
  const others = new Uint8Array(set.length);
  for (let at = 0; at < set.length; at++) others[at] = 1 - set[at];
  return others;
}

/** The set's connected pieces, each as the indices of its pixels. Pixels that meet at a corner are not connected. */
export function componentsOf(set: Bitmap, { width }: Size): number[][] {
  const left = set.slice();
  const components: number[][] = [];
  for (let seed = left.indexOf(1); seed >= 0; seed = left.indexOf(1, seed)) {
    const component = [seed];
    const take = (at: number): void => {
      if (!left[at]) return;
      left[at] = 0;
      component.push(at);
    };
    left[seed] = 0;
    for (const at of component) {
      if (at % width > 0) take(at - 1);
      if ((at + 1) % width > 0) take(at + 1);
      if (at >= width) take(at - width);
      if (at + width < left.length) take(at + width);
    }
    components.push(component);
  }
  return components;
}

/** The connected pieces of some pixels of a picture that is `width` wide. */
export function connectedParts(runs: Runs, width: number): Runs[] {
  const box = boundsOf(runs, width);
  if (!box) return [];
  return componentsOf(bitmapOfRuns(runs, box, width), box).map((piece) => {
    const places = Uint32Array.from(
      piece,
      (at) => (box.y + Math.floor(at / box.width)) * width + box.x + (at % box.width),
    );
    return union(Uint32Array.from([...places.sort()].flatMap((place) => [place, 1])), NO_RUNS);
  });
}

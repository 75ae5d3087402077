import type { Size } from '../../../common/geometry';
import type { Runs } from '../../../common/masks/runs';
import { SpanCollector } from '../../../common/masks/spans';
import { columnOf, rowOf, type Plane } from '../../motion/plane';
import { spread } from '../../statistics';
import type { Region } from './regions';

/** A long axis as (cos 2θ, sin 2θ), times a length that goes from 0 for a disc to 1 for a line. */
export type Axis = [number, number];

/** Tape loses whole stretches of lines. */
export const isBand = ({ width, height }: Size, picture: Size): boolean =>
  width >= 5 * height && width >= picture.width / 8;

/** The full rows of a region, if they form a band. Its edges are ruled, so what sticks out is an error of motion. */
export function bandOf(region: Region, plane: Plane): Region | undefined {
  const { box, pixels } = region;
  if (!isBand({ width: box.width, height: 1 }, plane)) return undefined;
  const lengths = new Array<number>(box.height).fill(0);
  for (const at of pixels) lengths[rowOf(plane, at) - box.y]++;
  const longest = Math.max(...lengths);
  const isFull = (length: number): boolean => length > 0.6 * longest;
  const top = lengths.findIndex(isFull);
  let height = 1;
  while (isFull(lengths[top + height])) height++;
  const kept = pixels.filter(
    (at) => rowOf(plane, at) >= box.y + top && rowOf(plane, at) < box.y + top + height,
  );
  if (!isBand({ width: longest, height }, plane) || kept.length < 0.65 * pixels.length) return undefined;
  return { ...region, pixels: kept, box: { ...box, y: box.y + top, height } };
}

/** A region of a plane that is `scale` times smaller than the picture, in the picture's pixels. */
export function runsOf({ pixels }: Region, plane: Plane, scale: number, picture: Size): Runs {
  const collector = new SpanCollector(picture);
  const sorted = new Int32Array(pixels).sort();
  for (let start = 0, end = 1; start < sorted.length; start = end++) {
    while (end < sorted.length && sorted[end] === sorted[end - 1] + 1) end++;
    const x = scale * columnOf(plane, sorted[start]);
    const y = scale * rowOf(plane, sorted[start]);
    for (let row = y; row < y + scale; row++) collector.add(row, x, x + scale * (end - start));
  }
  return collector.runs();
}

export function axisOf({ pixels }: Region, plane: Plane): Axis {
  const sample = spread(pixels, 64);
  let [x, y, xx, yy, xy] = [0, 0, 0, 0, 0];
  for (const at of sample) {
    const column = columnOf(plane, at);
    const row = rowOf(plane, at);
    x += column;
    y += row;
    xx += column * column;
    yy += row * row;
    xy += column * row;
  }
  const count = sample.length;
  const [across, down, skew] = [xx - (x * x) / count, yy - (y * y) / count, xy - (x * y) / count];
  const extent = across + down + count / 2;
  return [(across - down) / extent, (2 * skew) / extent];
}

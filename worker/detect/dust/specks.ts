import type { Box, Size } from '../../../common/geometry';
import type { Runs } from '../../../common/masks/runs';
import { SpanCollector } from '../../../common/masks/spans';
import type { Heap } from '../../kernels/simd/heap';
import { levelOf, type Pyramid } from '../../motion/pyramid';
import { defineTask } from '../../threads/task';
import { columnOf, planeAt, rowOf, type Plane } from '../plane';
import { mean, spread } from '../statistics';
import { evidenceOf } from './evidence';
import { survey, type Region } from './regions';
import { traitsOf, type Traits } from './traits';
import { align, testimony, type Alignment, type Witness } from './witness';

/** Something that shows in one frame and not in those around it. */
export interface Speck {
  runs: Runs;
  box: Box;
  /** The log-odds that it is dirt, judged by itself. */
  evidence: number;
  /** Positive if it is brighter than the picture behind it. */
  contrast: number;
  area: number;
  /** Its long axis as (cos 2θ, sin 2θ), times a length from 0 if it is round to 1 if it is a line. */
  axis: [number, number];
  traits: Traits;
}

export interface SpeckOrder {
  frame: Pyramid;
  size: Size;
  /** Up to two on each side, the nearest first. */
  before: Witness[];
  after: Witness[];
}

/** Nothing with less evidence is flagged at any sensitivity, or worth knowing of in another frame. */
const HOPELESS = -60;
/** With both witnesses on one side, whatever has just come into view looks like dirt. */
const ONE_SIDED = 2;

/** Tape loses whole stretches of lines. */
export const isBand = ({ width, height }: Size, picture: Size): boolean =>
  width >= 3 * height && width >= picture.width / 8;

function runsOf({ pixels }: Region, plane: Plane, scale: number, size: Size): Runs {
  const collector = new SpanCollector(size);
  const sorted = new Int32Array(pixels).sort();
  for (let start = 0, end = 1; start < sorted.length; start = end++) {
    while (sorted[end] === sorted[end - 1] + 1) end++;
    const [x, y] = [scale * columnOf(plane, sorted[start]), scale * rowOf(plane, sorted[start])];
    for (let row = y; row < y + scale; row++) collector.add(row, x, x + scale * (end - start));
  }
  return collector.runs();
}

function axisOf({ pixels }: Region, plane: Plane): [number, number] {
  const [xs, ys] = [columnOf, rowOf].map((placeOf) => {
    const places = spread(pixels, 64).map((at) => placeOf(plane, at));
    const middle = mean(places);
    return places.map((place) => place - middle);
  });
  const [xx, yy, xy] = [
    [xs, xs],
    [ys, ys],
    [xs, ys],
  ].map(([us, vs]) => mean(us.map((u, i) => u * vs[i])));
  return [(xx - yy) / (xx + yy + 0.5), (2 * xy) / (xx + yy + 0.5)];
}

interface Hearing {
  witnesses: Alignment[];
  level: number;
  doubt: number;
  admits(region: Region, plane: Plane): boolean;
}

function hear(
  heap: Heap,
  { frame, size }: SpeckOrder,
  { witnesses, level, doubt, admits }: Hearing,
): Speck[] {
  return heap.scope(() => {
    const target = planeAt(heap, levelOf(frame, level));
    const [first, second = first] = witnesses.map((witness) => testimony(heap, witness, level));
    const found = survey(heap, { target, witnesses: [first, second] });
    const scale = 2 ** level;
    return found.regions.flatMap((region) => {
      const traits = admits(region, target) && traitsOf(heap, found, region);
      const evidence = traits ? evidenceOf(traits) - doubt : -Infinity;
      if (!traits || evidence < HOPELESS) return [];
      const { x, y, width, height } = region.box;
      return {
        runs: runsOf(region, target, scale, size),
        box: { x: scale * x, y: scale * y, width: scale * width, height: scale * height },
        evidence,
        contrast: region.sign * traits.contrast,
        area: scale * scale * traits.area,
        axis: axisOf(region, target),
        traits: { ...traits, doubt, level },
      };
    });
  });
}

export const findSpecks = defineTask('detect.specks', (heap, order: SpeckOrder): Speck[] => {
  const [before, after] = [order.before, order.after].map((side) =>
    side.map((witness) => align(heap, order.frame, witness, order.size)),
  );
  if (before.length + after.length === 0) return [];
  if (before.length === 0 || after.length === 0)
    return hear(heap, order, {
      witnesses: [...before, ...after],
      level: 0,
      doubt: ONE_SIDED,
      admits: () => true,
    });

  const specks = hear(heap, order, {
    witnesses: [before[0], after[0]],
    level: 0,
    doubt: 0,
    admits: () => true,
  });
  // A dropout may last two frames, so bands are also sought with each neighbour passed over.
  for (const witnesses of [
    [before[1], after[0]],
    [before[0], after[1]],
  ]) {
    if (witnesses.every(Boolean))
      specks.push(
        ...hear(heap, order, {
          witnesses,
          level: 1,
          doubt: 0,
          admits: ({ box }, plane) => isBand(box, plane),
        }),
      );
  }
  return specks;
});

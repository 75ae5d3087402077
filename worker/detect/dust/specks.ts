import type { Place, Size } from '../../../common/geometry';
import { NO_RUNS, type Runs } from '../../../common/masks/runs';
import type { Heap } from '../../kernels/simd/heap';
import { align, predict, type Alignment } from '../../motion/compensation';
import { flowLevel, type Flow } from '../../motion/flow';
import { followed } from '../../motion/inverse-search';
import { planeAt, STEP } from '../../motion/plane';
import { levelOf, type Pyramid } from '../../motion/pyramid';
import { defineTask } from '../../threads/task';
import { HOPELESS } from '../context';
import { evidenceOf } from './evidence';
import { survey, type Region } from './regions';
import { axisOf, bandOf, runsOf, type Axis } from './shape';
import { traitsOf, type Traits } from './traits';

/** Something that shows in one frame and not in those around it. Its place is the middle of its box. */
export interface Speck extends Place {
  /** Left empty if the evidence is hopeless. It then serves only as an alibi for others. */
  runs: Runs;
  /** The log-odds that it is dirt, judged by itself. */
  evidence: number;
  /** Positive if it is brighter than the picture behind it. */
  contrast: number;
  area: number;
  /** The longer side of its box. */
  length: number;
  axis: Axis;
  /** See `Traits`. */
  closure: number;
  isDropout: boolean;
  /** It touches the picture's edge, so there may be more of it. */
  isCropped: boolean;
}

export const searchLevel = (size: Size): number => flowLevel(size) - 1;

export interface SpeckOrder {
  frame: Pyramid;
  size: Size;
  /** Up to two on each side, the nearest first. */
  before: { pyramid: Pyramid; path: Flow[] }[];
  after: { pyramid: Pyramid; path: Flow[] }[];
}

/** One comparison of the frame with a pair of witnesses. */
interface Hearing {
  witnesses: Alignment[];
  level: number;
  isOneSided?: boolean;
  admits?(region: Region, isBand: boolean): boolean;
}

/** A fainter band is more likely a shadow. */
const FAINTEST_DROPOUT = 30 * STEP;

function hear(
  heap: Heap,
  { frame, size }: SpeckOrder,
  { witnesses, level, isOneSided = false, admits }: Hearing,
): Speck[] {
  return heap.scope(() => {
    const target = planeAt(heap, levelOf(frame, level));
    const [first, second = first] = witnesses.map((witness) => predict(heap, witness, level));
    const found = survey(heap, { target, witnesses: [first, second] });
    const scale = 2 ** level;
    return found.regions.flatMap((whole) => {
      const band = bandOf(whole, target);
      const region = band ?? whole;
      if (admits && !admits(region, band !== undefined)) return [];
      const isDropout = ({ contrast }: Traits): boolean => band !== undefined && contrast > FAINTEST_DROPOUT;
      const weigh = (traits: Traits): number =>
        evidenceOf(traits, { isDropout: isDropout(traits), isOneSided });
      const traits = traitsOf(heap, found, region, (best) => weigh(best) > HOPELESS);
      if (!traits) return [];
      const evidence = weigh(traits);
      const { x, y, width, height } = region.box;

      return {
        runs: evidence > HOPELESS ? runsOf(region, target, scale, size) : NO_RUNS,
        evidence,
        x: scale * (x + width / 2),
        y: scale * (y + height / 2),
        contrast: region.sign * traits.contrast,
        area: scale * scale * traits.area,
        length: scale * Math.max(width, height),
        axis: axisOf(region, target),
        closure: traits.closure,
        isDropout: isDropout(traits),
        isCropped: x === 0 || y === 0 || x + width === target.width || y + height === target.height,
      };
    });
  });
}

const aligned = (heap: Heap, { frame, size, before, after }: SpeckOrder): Alignment[][] =>
  [before, after].map((side) =>
    side.map((witness) =>
      align(
        heap,
        frame,
        witness.pyramid,
        witness.path.reduce((a, b) => followed(heap, a, b)),
        size,
      ),
    ),
  );

/** A dropout may last two frames, so bands are also sought with each neighbour passed over. */
function lastingDropouts(
  heap: Heap,
  order: SpeckOrder,
  [before, after]: Alignment[][],
  level: number,
): Speck[] {
  return [
    [before[1], after[0]],
    [before[0], after[1]],
  ]
    .filter((witnesses) => witnesses.every(Boolean))
    .flatMap((witnesses) => hear(heap, order, { witnesses, level, admits: (_, isBand) => isBand }))
    .filter(({ isDropout }) => isDropout);
}

export const findSpecks = defineTask('detect.specks', (heap, order: SpeckOrder): Speck[] => {
  const [before, after] = aligned(heap, order);
  if (before.length + after.length === 0) return [];
  if (before.length === 0 || after.length === 0)
    return hear(heap, order, {
      witnesses: [...before, ...after],
      level: searchLevel(order.size),
      isOneSided: true,
    });
  const level = searchLevel(order.size);
  return [
    ...hear(heap, order, { witnesses: [before[0], after[0]], level: searchLevel(order.size) }),
    ...lastingDropouts(heap, order, [before, after], level),
  ];
});

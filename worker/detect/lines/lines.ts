import { transposed, type Size } from '../../../common/geometry';
import type { Runs } from '../../../common/masks/runs';
import { SpanCollector } from '../../../common/masks/spans';
import type { Heap } from '../../kernels/simd/heap';
import { planeAt, STEP, type Plane } from '../../motion/plane';
import type { Pyramid } from '../../motion/pyramid';
import { fitLine, mean, median } from '../../statistics';
import { ridgesOf, stripsOf, type Ridge, type Strips } from './strips';

/** Where a straight, upright line lies. */
export interface Course {
  /** It is level, and all else describes it in the transposed picture, whose size goes with it. */
  isLevel: boolean;
  /** Its middle at half the picture's height, and how far that moves right with each row. */
  x: number;
  slope: number;
  top: number;
  bottom: number;
  width: number;
}

/** A thin line in one frame: a scratch, or a part of the picture. */
export interface Line extends Course {
  /** Positive if it is bright. */
  contrast: number;
  /** The share of the picture's height in which it shows. */
  coverage: number;
  /** How far it strays from straight, in pixels. */
  crookedness: number;
  /** How much its two sides differ, as a share of its contrast. A door frame parts two things; a scratch does not. */
  parting: number;
  /** How much it stands out in each strip of the picture. */
  masses: number[];
}

const LEAST_COVERAGE = 0.25;
const FAINTEST = 1.5 * STEP;
/** A bright line cannot show against white, nor a dark one against black, so there it is taken to go on. */
const [NEARLY_BLACK, NEARLY_WHITE] = [25 * STEP, 210 * STEP];

export const columnAt = ({ x, slope }: Course, y: number, { height }: Size): number =>
  x + slope * (y - height / 2);

export function runsAlong(course: Course, size: Size): Runs {
  const collector = new SpanCollector(course.isLevel ? transposed(size) : size);
  const width = Math.round(course.width);
  const left = Math.round(course.x - width / 2);
  for (let y = course.top; y < course.bottom; y++) {
    const lean = Math.round(columnAt(course, y, size) - course.x);
    if (!course.isLevel) collector.add(y, left + lean, left + lean + width);
    else for (let row = left + lean; row < left + lean + width; row++) collector.add(row, y, y + 1);
  }
  return collector.runs();
}

/** The indices of the stretch whose gains have the largest sum. */
function bestStretch(gains: number[]): number[] {
  let [from, to, best] = [0, 0, 0];
  for (let start = 0, end = 0, sum = 0; end < gains.length; end++) {
    if (sum <= 0) [start, sum] = [end, 0];
    sum += gains[end];
    if (sum > best) [from, to, best] = [start, end + 1, sum];
  }
  return gains.map((_, i) => i).slice(from, to);
}

/** The height of the peak near the middle of a cross-section, and where its sides fall to half of that. */
function peakOf(section: number[]): { contrast: number; left: number; right: number } {
  const middle = section.length >> 1;
  const summit = [middle, middle - 1, middle + 1].reduce((best, at) =>
    section[at] > section[best] ? at : best,
  );
  const foot = Math.max(Math.min(...section.slice(0, summit)), Math.min(...section.slice(summit + 1)));
  const half = (section[summit] + foot) / 2;
  const [left, right] = [-1, 1].map((side) => {
    let at = summit;
    while (section[at + side] > half) at += side;
    return at - middle + (side * (section[at] - half)) / (section[at] - section[at + side]);
  });
  return { contrast: section[summit] - foot, left, right };
}

function measure(strips: Strips, { sign, columns, clarity }: Ridge): Omit<Line, 'isLevel'> | undefined {
  const { count, stride, margin, profiles, height, widest } = strips;
  const valueAt = (strip: number, offset: number): number =>
    sign * profiles[strip * stride + margin + columns[strip] + offset];
  const clear = bestStretch(clarity.map((value) => value - 0.4));
  if (clear.length < LEAST_COVERAGE * count) return undefined;

  const section: number[] = [];
  const reach = Math.ceil(0.75 * widest);
  for (let offset = -reach; offset <= reach; offset++) {
    section.push(median(clear.map((strip) => valueAt(strip, offset) - valueAt(strip, 0))));
  }
  const { contrast, left, right } = peakOf(section);
  if (!(contrast > FAINTEST && right - left <= widest)) return undefined;

  const [first, last] = [Math.floor(left - 1), Math.ceil(right + 1)];
  const cuts = columns.map((column, strip) => {
    const [before, after] = [valueAt(strip, first), valueAt(strip, last)];
    let [mass, moment] = [0, 0];
    for (let offset = first + 1; offset < last; offset++) {
      const rise = Math.max(0, valueAt(strip, offset) - Math.max(before, after));
      mass += rise;
      moment += rise * offset;
    }
    const y = ((strip + 0.5) / count - 0.5) * height;
    return {
      y,
      x: column + 0.5 + moment / mass,
      mass,
      shows: mass > 0.3 * contrast * (right - left),
      step: Math.abs(before - after),
      isDrowned: Math.max(before, after) > (sign > 0 ? NEARLY_WHITE : -NEARLY_BLACK),
    };
  });
  const extent = bestStretch(cuts.map(({ shows, isDrowned }) => (shows ? 1 : isDrowned ? 0.1 : -0.7)));
  const shown = extent.map((strip) => cuts[strip]).filter(({ shows }) => shows);
  if (shown.length < Math.max(3, LEAST_COVERAGE * count)) return undefined;

  const { offset: x, slope } = fitLine(
    shown.map(({ y }) => y),
    shown.map((cut) => cut.x),
  );
  return {
    x,
    slope,
    top: Math.round((extent[0] * height) / count),
    bottom: Math.round(((extent[0] + extent.length) * height) / count),
    width: right - left,
    contrast: sign * contrast,
    coverage: shown.length / (count - cuts.filter(({ shows, isDrowned }) => isDrowned && !shows).length / 2),
    crookedness: mean(shown.map((cut) => Math.abs(x + slope * cut.y - cut.x))),
    masses: cuts.map(({ mass }) => mass),
    parting: median(shown.map(({ step }) => step)) / contrast,
  };
}

const weightOf = ({ coverage, contrast }: Line): number => coverage ** 2 * Math.abs(contrast);

/** Of two lines in one place, only the stronger is kept. */
function linesOf(heap: Heap, plane: Plane, isLevel: boolean): Line[] {
  const strips = stripsOf(heap, plane, isLevel);
  const all = [1, -1]
    .flatMap((sign) => ridgesOf(heap, strips, sign))
    .flatMap((ridge) => measure(strips, ridge) ?? [])
    .map((line) => ({ ...line, isLevel }));
  const lines: Line[] = [];
  for (const line of all.sort((a, b) => weightOf(b) - weightOf(a))) {
    const middle = (line.top + line.bottom) / 2;
    const hides = (other: Line): boolean =>
      Math.abs(columnAt(other, middle, strips) - columnAt(line, middle, strips)) <
      1 + (other.width + line.width) / 2;
    if (!lines.some(hides)) lines.push(line);
  }
  return lines;
}

/** The thin upright lines of a picture, and perhaps its level ones. */
export const findLines = (heap: Heap, pyramid: Pyramid, withLevel: boolean): Line[] =>
  (withLevel ? [false, true] : [false]).flatMap((isLevel) => linesOf(heap, planeAt(heap, pyramid), isLevel));

/** A line that changes by less than this share from picture to picture does not flicker. It is sought this far off. */
const STEADY = 0.2;
const FARTHEST = 12;

/** Whether a line looks the same in some other pictures, as a pole does. */
export function isSteady(line: Line, others: Line[][]): boolean {
  const changeTo = ({ x, masses, isLevel }: Line): number =>
    isLevel !== line.isLevel || Math.abs(x - line.x) > FARTHEST
      ? 1
      : mean(masses.map((mass, i) => Math.abs(mass - line.masses[i]))) / mean(line.masses);
  return others.length > 0 && mean(others.map((lines) => Math.min(1, ...lines.map(changeTo)))) < STEADY;
}

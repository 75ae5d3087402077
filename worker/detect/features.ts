import { transposed, type Size } from '../../common/geometry';
import { addressOf, type Address } from '../kernels/simd/address';
import type { Heap } from '../kernels/simd/heap';
import { RECORD_BYTES, writeRecord } from '../kernels/simd/records';
import { align, residualOf, type Alignment } from '../motion/compensation';
import { createFlow, vectorsOf, type Flow } from '../motion/flow';
import { followed } from '../motion/inverse-search';
import type { Pyramid } from '../motion/pyramid';
import type { Link } from '../sequence/links';
import { median } from '../statistics';
import type { Profiles } from './area';
import { detectKernels } from './kernels';
import { FEATURES, paddedSize } from './network/layers';
import { createPacked, packedBytes, searchLevel, searchSize, valuesOf, WHITE } from './packed';

/** A picture as the search holds it: its colours on the search's level, packed, and its small levels. */
export interface SearchPicture {
  packed: Address;
  pyramid: Pyramid;
  profiles: Profiles;
}

/** Another picture of the shot, and the motion of each step that leads there. */
export interface ReferencePicture extends SearchPicture {
  path: Link[];
}

export interface Comparison {
  target: SearchPicture;
  size: Size;
  /** Up to two on each side, the nearest first. There is at least one. */
  before: ReferencePicture[];
  after: ReferencePicture[];
  /** Fields of film are compared with those of their own parity, and fields of video with the nearest. */
  scan: 'frames' | 'film fields' | 'video fields';
}

const SCANS = { frames: 0, 'film fields': 0.5, 'video fields': -1 };
/** As in assembly/detect/features.ts. */
const COLOUR_GAIN = 6;
const UNSEEN_TINT = 0.003;

/** The median blue and red of an image, less those of another. */
function tintOf(heap: Heap, image: Address, other?: Address): number[] {
  const { width, height, stride, values } = valuesOf(heap, image);
  const less = other && valuesOf(heap, other).values;
  const [blues, reds]: number[][] = [[], []];
  for (let i = 0; i < 200; i++) {
    // Steps of the golden ratio never fall in with the rows.
    const at = Math.floor((i * height) / 200) * stride + 4 * Math.floor(((i * 0.618034) % 1) * width);
    blues.push(values[at + 1] - (less ? less[at + 1] : 0));
    reds.push(values[at + 2] - (less ? less[at + 2] : 0));
  }
  return [median(blues) / WHITE, median(reds) / WHITE];
}

/** A reference, laid over the target. Its flow is in the pixels of the search's level. */
interface Laid {
  image: Address;
  flow: Flow;
  alignment: Alignment;
  confidence?: Uint8Array;
}

function laidOver(heap: Heap, { target, size }: Comparison, reference: ReferencePicture): Laid {
  const level = searchLevel(size);
  const whole = reference.path
    .map(({ flow }) => flow)
    .reduce((first, second) => followed(heap, first, second));
  const alignment = align(heap, target.pyramid, reference.pyramid, whole, size);
  const flow = createFlow(heap, { ...whole, level: whole.level - level });
  vectorsOf(heap, flow).set(vectorsOf(heap, whole));
  const image = createPacked(heap, size);
  detectKernels(heap).compensate(reference.packed, level, whole.address, alignment.exposure.address, image);
  // Faded colour breathes, and a tint that was added later does not flicker with the light.
  const [blue, red] = tintOf(heap, target.packed, image);
  if (Math.abs(blue) + Math.abs(red) > UNSEEN_TINT) detectKernels(heap).shiftColour(image, blue, red);
  return { image, flow, alignment, confidence: reference.path[0].confidence };
}

export interface Features {
  /** Temporary, and of the `paddedSize`, which is `size`. */
  features: Address;
  size: Size;
  /** The bytes from a pixel of the picture to the next, and from row to row. */
  across: number;
  down: number;
  /** The picture's median blue and red, which its colour features are less by. */
  cast: number[];
}

/** The features of a picture on the search's level, or of that picture with its rows for columns. */
export function featuresOf(heap: Heap, comparison: Comparison, isTransposed = false): Features {
  const { measureRidges, measureRanges, describe } = detectKernels(heap);
  const size = searchSize(comparison.size);
  const padded = paddedSize(isTransposed ? transposed(size) : size);
  const bytes = FEATURES * padded.width * padded.height;
  const features = heap.fill(heap.temporary(bytes), bytes);
  return heap.scope(() => {
    const target = comparison.target.packed;
    const [before, after] = [comparison.before, comparison.after].map((side) =>
      side.map((reference) => laidOver(heap, comparison, reference)),
    );
    // At the end of a shot, the farther reference of the one side stands in for the other side.
    const [previous, next] = [before[0] ?? after[after.length - 1], after[0] ?? before[before.length - 1]];
    const [upright, level] = [0, 1].map(() => createPacked(heap, comparison.size));
    const scratch = heap.temporary(packedBytes(comparison.size));
    measureRidges(target, previous.image, next.image, upright, level, scratch);
    const ranges = heap.temporary(packedBytes(comparison.size) / 8);
    measureRanges(previous.image, next.image, ranges, scratch);

    const nodes = next.flow.columns * next.flow.rows;
    const confidence = heap.bytes(heap.temporary(nodes), nodes);
    for (let node = 0; node < nodes; node++)
      confidence[node] = (previous.confidence?.[node] ?? 1) + (next.confidence?.[node] ?? 1);
    const noise = Math.min(
      ...[previous, next].map(({ alignment }) => residualOf(heap, comparison.target.pyramid, alignment)),
    );
    const [blue, red] = tintOf(heap, target);
    const record = writeRecord(heap, 'Comparison', heap.temporary(RECORD_BYTES), {
      target,
      previous: previous.image,
      next: next.image,
      earlier: (before[1] ?? previous).image,
      later: (after[1] ?? next).image,
      upright: isTransposed ? level : upright,
      level: isTransposed ? upright : level,
      ranges,
      backward: previous.flow.address,
      forward: next.flow.address,
      confidence: addressOf(confidence),
      blue,
      red,
      noise: 10 * Math.sqrt(noise) - 0.7,
      scan: SCANS[comparison.scan],
      missing: before.length * after.length === 0 ? 1 : (4 - before.length - after.length) / 4,
    });
    const [across, down] = isTransposed
      ? [FEATURES * padded.width, FEATURES]
      : [FEATURES, FEATURES * padded.width];
    describe(record, features, across, down);
    return { features, size: padded, across, down, cast: [COLOUR_GAIN * blue, COLOUR_GAIN * red] };
  });
}

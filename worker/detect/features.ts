import { grownBox, transposed, type Box, type Size } from '../../common/geometry';
import { addressOf, type Address } from '../kernels/simd/address';
import type { Heap } from '../kernels/simd/heap';
import { dataOf, RECORD_BYTES, writeRecord } from '../kernels/simd/records';
import { align, residualOf, type Alignment } from '../motion/compensation';
import { createFlow, flowLevel, vectorsOf, type Flow } from '../motion/flow';
import { followed } from '../motion/inverse-search';
import { levelSize, type Pyramid } from '../motion/pyramid';
import { createImage, imageBytes, pixelsOf, type Image } from '../picture/image';
import type { Link } from '../sequence/links';
import { cropOf, type Prepared } from '../sequence/prepare';
import { median } from '../statistics';
import { defineTask } from '../threads/task';
import { profilesOf, type Profiles } from './area';
import { detectKernels } from './kernels';
import { FEATURES, paddedSize } from './network/layers';

/** Larger pictures are searched at a half or a quarter of their size, where dirt is still pixels wide. */
export const searchLevel = (size: Size): number => flowLevel(size) - 1;
export const searchSize = (size: Size): Size => levelSize(size, searchLevel(size));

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

const BORDER = 8;

export const packedBytes = (size: Size): number =>
  RECORD_BYTES + 8 * (searchSize(size).width + 2 * BORDER) * (searchSize(size).height + 2 * BORDER);

const SCANS = { frames: 0, 'film fields': 0.5, 'video fields': -1 };
/** As in assembly/detect/features.ts. */
const [MARGIN, COLOUR_GAIN] = [2, 6];
const UNSEEN_TINT = 0.003;
const ROWS_AT_ONCE = 8;

export const packPicture = defineTask(
  'detect.pack',
  (heap, { prepared, size, packed }: { prepared: Prepared; size: Size; packed: Address }) => {
    const side = 2 ** searchLevel(size);
    const { width, height } = searchSize(size);
    writeRecord(heap, 'Packed', packed, { width, height, border: BORDER, pixels: dataOf(packed) });
    for (let y = -BORDER; y < height + BORDER; y += ROWS_AT_ONCE) {
      const rows = Math.min(ROWS_AT_ONCE, height + BORDER - y);
      const box = { x: -side * BORDER, y: side * y, width: side * (width + 2 * BORDER), height: side * rows };
      heap.scope(() => detectKernels(heap).pack(cropOf(heap, prepared, box).address, side, packed));
    }
    return profilesOf(heap, packed);
  },
);

/** The median blue and red of an image, less those of another. */
function tintOf(heap: Heap, image: Image, other?: Image): number[] {
  const [own, less] = [pixelsOf(heap, image), other && pixelsOf(heap, other)];
  // Steps of the golden ratio never fall in with the rows.
  const places = Array.from(
    { length: 200 },
    (_, i) => 4 * Math.floor(((i * 0.618034) % 1) * image.width * image.height),
  );
  return [1, 2].map((lane) => median(places.map((at) => own[at + lane] - (less?.[at + lane] ?? 0))));
}

/** A reference, laid over the target. Its flow is in the pixels of the search's level. */
interface Laid {
  image: Image;
  flow: Flow;
  alignment: Alignment;
  confidence?: Uint8Array;
}

function laidOver(heap: Heap, { target, size }: Comparison, reference: ReferencePicture, under: Image): Laid {
  const level = searchLevel(size);
  const whole = reference.path
    .map(({ flow }) => flow)
    .reduce((first, second) => followed(heap, first, second));
  const alignment = align(heap, target.pyramid, reference.pyramid, whole, size);
  const flow = createFlow(heap, { ...whole, level: whole.level - level });
  vectorsOf(heap, flow).set(vectorsOf(heap, whole));
  const image = createImage(heap, under);
  detectKernels(heap).compensate(
    reference.packed,
    level,
    whole.address,
    alignment.exposure.address,
    image.address,
  );
  // Faded colour breathes, and a tint that was added later does not flicker with the light.
  const [blue, red] = tintOf(heap, under, image);
  if (Math.abs(blue) + Math.abs(red) > UNSEEN_TINT) detectKernels(heap).shiftColour(image.address, blue, red);
  return { image, flow, alignment, confidence: reference.path[0].confidence };
}

const boxFor = ({ width, height }: Size): Box =>
  grownBox({ x: 0, y: 0, width: 4 * Math.ceil(width / 4), height: 4 * Math.ceil(height / 4) }, MARGIN);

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
  const { unpack, measureRidges, measureRanges, describe } = detectKernels(heap);
  const size = searchSize(comparison.size);
  const padded = paddedSize(isTransposed ? transposed(size) : size);
  const bytes = FEATURES * padded.width * padded.height;
  const features = heap.fill(heap.temporary(bytes), bytes);
  return heap.scope(() => {
    const box = boxFor(size);
    const target = createImage(heap, box);
    unpack(comparison.target.packed, target.address);
    const [before, after] = [comparison.before, comparison.after].map((side) =>
      side.map((reference) => laidOver(heap, comparison, reference, target)),
    );
    // At the end of a shot, the farther reference of the one side stands in for the other side.
    const [previous, next] = [before[0] ?? after[after.length - 1], after[0] ?? before[before.length - 1]];
    const [upright, level] = [0, 1].map(() => createImage(heap, box).address);
    heap.scope(() =>
      measureRidges(
        target.address,
        previous.image.address,
        next.image.address,
        upright,
        level,
        heap.temporary(imageBytes(box)),
      ),
    );
    const [ranges, scratch] = [0, 1].map(() => heap.temporary(imageBytes(box) / 8));
    measureRanges(previous.image.address, next.image.address, ranges, scratch);
    const nodes = next.flow.columns * next.flow.rows;
    const confidence = heap.bytes(heap.temporary(nodes), nodes);
    for (let node = 0; node < nodes; node++)
      confidence[node] = (previous.confidence?.[node] ?? 1) + (next.confidence?.[node] ?? 1);
    const noise = Math.min(
      ...[previous, next].map(({ alignment }) => residualOf(heap, comparison.target.pyramid, alignment)),
    );
    const [blue, red] = tintOf(heap, target);
    const record = writeRecord(heap, 'Comparison', heap.temporary(RECORD_BYTES), {
      target: target.address,
      previous: previous.image.address,
      next: next.image.address,
      earlier: (before[1] ?? previous).image.address,
      later: (after[1] ?? next).image.address,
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

import { clippedBox, type Box, type Size } from '../../common/geometry';
import type { Runs } from '../../common/masks/runs';
import { advanced, type Address } from '../kernels/simd/address';
import type { Heap } from '../kernels/simd/heap';
import { dataOf, readRecord, RECORD_BYTES, writeRecord } from '../kernels/simd/records';
import { motionKernels } from './kernels';

/** A frame's luma at full size, half size and so on, as one block of `Level` records and their pixels. */
export type Pyramid = Address;

/** Pixels that may be read on every side of a level. */
export const BORDER = 16;
/** The top level's longer side is at most this, so that any plausible motion is a few pixels there. */
const TOP_SIDE = 32;

export function levelCount({ width, height }: Size): number {
  return Math.max(2, 1 + Math.ceil(Math.log2(Math.max(width, height) / TOP_SIDE)));
}

export function levelSize({ width, height }: Size, level: number): Size {
  return { width: Math.ceil(width / 2 ** level), height: Math.ceil(height / 2 ** level) };
}

/** The largest level that has no more pixels than this. */
export function levelWithin(size: Size, pixels: number): number {
  let level = 0;
  while (levelSize(size, level).width * levelSize(size, level).height > pixels) level++;
  return level;
}

/** A level of at most 128 pixels a side, where grain and dust have averaged out. */
export const smallLevel = (size: Size): number => Math.max(1, levelCount(size) - 3);

export const levelOf = (pyramid: Pyramid, level: number): Address => advanced(pyramid, level * RECORD_BYTES);

const strideOf = ({ width }: Size): number => 2 * (8 * Math.ceil(width / 8) + 2 * BORDER);
const bytesOf = (size: Size): number => strideOf(size) * (size.height + 2 * BORDER);
const levelSizes = (size: Size): Size[] =>
  Array.from({ length: levelCount(size) }, (_, level) => levelSize(size, level));

/** The size of a pyramid that has the levels from `first` up. */
export function pyramidBytes(size: Size, first = 0): number {
  return levelSizes(size).reduce((sum, level, i) => sum + RECORD_BYTES + (i < first ? 0 : bytesOf(level)), 0);
}

/** The levels lie one after another, behind all their records. */
function layOut(heap: Heap, pyramid: Pyramid, size: Size, first: number): void {
  let pixels = levelOf(pyramid, levelCount(size));
  for (let index = first; index < levelCount(size); index++) {
    const level = levelSize(size, index);
    const stride = strideOf(level);
    const origin = advanced(pixels, BORDER * (stride + 2));
    writeRecord(heap, 'Level', levelOf(pyramid, index), { ...level, stride, origin });
    pixels = advanced(pixels, bytesOf(level));
  }
}

/** Lays out a block of `pyramidBytes`, and reads the full-size level from a `Picture` record. */
export function startPyramid(heap: Heap, pyramid: Pyramid, picture: Address, size: Size): void {
  layOut(heap, pyramid, size, 0);
  motionKernels(heap).readLuma(picture, pyramid);
}

/** Copies the levels from `first` up into a block of `pyramidBytes(size, first)`. */
export function copyPyramid(heap: Heap, source: Pyramid, size: Size, first: number, copy: Pyramid): Pyramid {
  layOut(heap, copy, size, first);
  const bytes = pyramidBytes(size, first) - levelCount(size) * RECORD_BYTES;
  const { origin, stride } = readRecord(heap, 'Level', levelOf(source, first));
  heap.copy(levelOf(copy, levelCount(size)), advanced(origin, -BORDER * (stride + 2)), bytes);
  return copy;
}

/** Keeps pixels of the full-size level out of every match. */
export function markUnknown(heap: Heap, pyramid: Pyramid, unknown: Runs): void {
  motionKernels(heap).markUnknown(pyramid, heap.temporaryIntegers(unknown), unknown.length / 2);
}

/** A temporary copy of a box of the full-size level, which may reach into its border. It can stand in for the pyramid there. */
export function excerptOf(heap: Heap, pyramid: Pyramid, box: Box): Pyramid {
  const { width, height } = readRecord(heap, 'Level', pyramid);
  const rowBytes = 2 * box.width;
  const excerpt = heap.temporary(RECORD_BYTES + rowBytes * box.height);
  const pixels = dataOf(excerpt);
  motionKernels(heap).cutLevel(pyramid, box.x, box.y, box.width, box.height, pixels);
  return writeRecord(heap, 'Level', excerpt, {
    width,
    height,
    stride: rowBytes,
    origin: advanced(pixels, -box.y * rowBytes - 2 * box.x),
  });
}

/** The pixels of the next level that read any of a box. */
function halvedBox({ x, y, width, height }: Box): Box {
  const [left, top] = [(x - 1) >> 1, (y - 1) >> 1];
  return { x: left, y: top, width: ((x + width) >> 1) + 1 - left, height: ((y + height) >> 1) + 1 - top };
}

/** Makes the smaller levels from the level `first`; or brings them up to date, if only some boxes of that have `changed`. */
export function finishPyramid(heap: Heap, pyramid: Pyramid, size: Size, first = 0, changed?: Box[]): void {
  const { halve, surround } = motionKernels(heap);
  surround(levelOf(pyramid, first));
  let boxes = changed ?? [{ x: 0, y: 0, ...levelSize(size, first) }];
  for (let level = first + 1; level < levelCount(size); level++) {
    const sides = levelSize(size, level);
    boxes = boxes.map((box) => clippedBox(halvedBox(box), sides));
    // Thin damage fades out on the way up, where it no longer misleads.
    for (const { x, y, width, height } of boxes)
      halve(levelOf(pyramid, level - 1), levelOf(pyramid, level), level === 1 ? 1 : 2, x, y, width, height);
    surround(levelOf(pyramid, level));
  }
}

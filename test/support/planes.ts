import { expect } from 'vitest';
import { Heap } from '../../worker/kernels/simd/heap';
import { simdVariant } from '../../worker/kernels/simd/modules';
import { dataOf, RECORD_BYTES, writeRecord } from '../../worker/kernels/simd/records';
import { createFlow, vectorsOf, wholeGrid } from '../../worker/motion/flow';
import { columnOf, indexOf, planeAt, rowOf } from '../../worker/motion/plane';
import { BORDER } from '../../worker/motion/pyramid';
import { createImage, pixelsOf } from '../../worker/picture/image';
import { randomFrom } from './scenes';

export const heap = new Heap();
export const VARIANTS = [...new Set(['plain', simdVariant])];

export const range = (count, from = 0) => Array.from({ length: count }, (_, i) => from + i);
export const sum = (values) => values.reduce((a, b) => a + b, 0);
export const placesOf = ({ width, height }) => range(height).flatMap((y) => range(width).map((x) => [x, y]));

export function expectClose(actual, expected, tolerance) {
  expect(actual).toHaveLength(expected.length);
  expect(expected.length).toBeGreaterThan(0);
  expect(
    Array.from(actual).reduce((worst, value, i) => Math.max(worst, Math.abs(value - expected[i])), 0),
  ).toBeLessThanOrEqual(tolerance);
}

/** A level whose pixels, its border's too, are `valueAt` them. */
export function levelWith({ width, height }, valueAt = () => 0) {
  const stride = 2 * (8 * Math.ceil(width / 8) + 2 * BORDER);
  const record = heap.allocate(RECORD_BYTES + stride * (height + 2 * BORDER));
  const plane = planeAt(
    heap,
    writeRecord(heap, 'Level', record, {
      width,
      height,
      stride,
      origin: dataOf(record) + BORDER * (stride + 2),
    }),
  );
  plane.pixels.forEach((_, at) => (plane.pixels[at] = valueAt(columnOf(plane, at), rowOf(plane, at))));
  return { ...plane, at: (x, y) => plane.pixels[indexOf(plane, x, y)] };
}

export const pixelsIn = (level) => placesOf(level).map(([x, y]) => level.at(x, y));

export function noisyLevel(size, seed) {
  const random = randomFrom(seed);
  return levelWith(size, () => 2 * Math.floor(4000 * random()));
}

/** A flow whose nodes are `vectorAt` their places in the full-size picture, in the pixels of its own level. */
export function flowWith(size, level, vectorAt) {
  const flow = createFlow(heap, wholeGrid(size, level));
  const nodes = placesOf({ width: flow.columns, height: flow.rows });
  vectorsOf(heap, flow).set(nodes.flatMap(([i, j]) => vectorAt((4 * i + 2) << level, (4 * j + 2) << level)));
  return flow;
}

export function floatsWith(values) {
  const floats = heap.floats(heap.allocate(4 * values.length), values.length);
  floats.set(values);
  return floats;
}

export function integersAt(values) {
  const address = heap.allocate(4 * values.length);
  heap.integers(address, values.length).set(values);
  return address;
}

export function imageWith(box, pixelAt = () => [0, 0, 0, 0]) {
  const image = createImage(heap, box);
  const pixels = pixelsOf(heap, image);
  pixels.set(placesOf(box).flatMap(([x, y]) => pixelAt(box.x + x, box.y + y)));
  const at = (x, y) => Array.from(pixels.subarray(4 * ((y - box.y) * box.width + x - box.x)).subarray(0, 4));
  return { ...image, pixels, at };
}

export function noisyImage(box, seed) {
  const random = randomFrom(seed);
  return imageWith(box, () => [0.3 + 0.3 * random(), 0.1 * random(), -0.1 * random(), 1]);
}

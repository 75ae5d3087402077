import { expect, test } from 'vitest';
import { writeRecord } from '../../../worker/kernels/simd/records';
import { regionsIn } from '../../../worker/detect/regions';
import { expectClose, heap, placesOf } from '../../support/planes';

const SIZE = { width: 80, height: 60 };

/** Every feature of a pixel has the same value. */
function regionsWith(oddsAt, featureAt = () => 0, area = { x: 0, y: 0, ...SIZE }) {
  const [bytes, features] = [heap.allocate(2 * 80 * 60), heap.allocate(32 * 80 * 60)];
  placesOf(SIZE).forEach(([x, y], at) => {
    heap.bytes(bytes + 2 * at, 2).set([104 + 8 * oddsAt(x, y), 120]);
    heap.bytes(features + 32 * at, 32).fill(featureAt(x, y));
  });
  const odds = { origin: bytes, across: 2, down: 160, squareAcross: 4, squareDown: 320 };
  const scores = {
    ...SIZE,
    cast: [0, 0],
    odds: writeRecord(heap, 'Odds', heap.allocate(64), odds),
    features: writeRecord(heap, 'FeatureImage', heap.allocate(64), {
      origin: features,
      across: 32,
      down: 32 * 80,
      ...SIZE,
    }),
  };
  return heap.scope(() => regionsIn(heap, scores, area));
}

const segmentsIn = (oddsAt, spikeAt?) =>
  regionsWith(oddsAt, spikeAt).map(({ pixels, attachment }) => [
    pixels.length,
    Math.round(4 * attachment * Math.sqrt(pixels.length)),
  ]);

test('a region is measured by its core, within the area', () => {
  const isMark = (x, y) => x >= 20 && x < 40 && y >= 30 && y < 33;
  const [region, ...others] = regionsWith(
    (x, y) => (isMark(x, y) ? 3 + (x & 1) : -9),
    (x, y) => (y === 31 ? -32 : 0),
    { x: 0, y: 0, width: 30, height: 60 },
  );
  expect(others).toEqual([]);
  expect(region).toMatchObject({
    box: { x: 20, y: 30, width: 10, height: 3 },
    peak: 4,
    mean: 3.5,
    scratch: 2,
    isCropped: true,
  });
  expect([...region.pixels]).toEqual(
    placesOf(SIZE).flatMap(([x, y], at) => (isMark(x, y) && x < 30 ? at : [])),
  );
  const { spike, tint, colour, ellipse } = region;
  expectClose(
    [spike, tint, colour[0], ellipse.long, ellipse.short],
    [0.5, 0.5, -0.5, 10 / 12 ** 0.5, 1 / 12 ** 0.5],
    0.005,
  );
});

test('a sure speck keeps a skirt, and the doubtful bar that it touches is judged by itself', () => {
  const oddsAt = (x, y) => (y < 10 || y >= 13 || x < 10 || x >= 50 ? -9 : x < 13 ? 6 : 0.5);
  expect(segmentsIn(oddsAt)).toEqual([
    [3 * (3 + 4), 0],
    [3 * (40 - 3 - 4), 3],
  ]);
});

test('a wide spike is taken whole if the network suspects its edge, and a small one is not', () => {
  const square = (side) => (x, y) => (Math.max(x, y) < side ? 60 : 0);
  const oddsAt = (x, y) => (x === 0 && y < 5 ? 0.5 : -9);
  expect(segmentsIn(oddsAt, square(40))).toEqual([[1600, 0]]);
  expect(segmentsIn(oddsAt, square(15))).toEqual([[5, 0]]);
  expect(segmentsIn(() => -9, square(40))).toEqual([]);
});

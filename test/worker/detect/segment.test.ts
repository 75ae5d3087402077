import { expect, test } from 'vitest';
import { segmentsOf } from '../../../worker/detect/segment';
import { placesOf } from '../../support/planes';

const SIZE = { width: 80, height: 60 };

const segmentsIn = (oddsAt, spikeAt = () => 0) =>
  segmentsOf(
    {
      ...SIZE,
      damage: Float32Array.from(placesOf(SIZE), ([x, y]) => oddsAt(x, y)),
      scratch: new Float32Array(SIZE.width * SIZE.height),
      featureAt: spikeAt,
    },
    { x: 0, y: 0, ...SIZE },
  ).map(({ pixels, touching }) => [pixels.length, touching]);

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

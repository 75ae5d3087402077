import { expect, test } from 'vitest';
import { tracked, withFindings } from '../../../main/services/mask-edits';
import { speck } from '../support/masks';

const finding = (id: string, from: number, to: number, rejected = false) =>
  speck(id, 0, { frames: { from, to }, finding: { kind: 'dust', rejected } });

test('a new search replaces the findings of its range, but no rejection and nothing painted', () => {
  const masks = [
    speck('painted', 12),
    finding('old', 12, 13),
    finding('no', 14, 15, true),
    finding('outside', 20, 21),
    finding('long', 0, 30),
  ];
  const { put, remove } = withFindings(masks, [finding('no', 16, 17)], { from: 10, to: 20 });
  expect(remove).toEqual(['old', 'long']);
  expect(put.map(({ frames }) => [frames.from, frames.to])).toEqual([
    [0, 10],
    [20, 30],
    [16, 17],
  ]);
  expect(new Set([...masks, ...put].map(({ id }) => id)).size).toBe(8);
  expect(put[2].order).toBeLessThan(masks[0].order);
});

test('tracking stretches a mask and keeps its keyframes outside the range', () => {
  const key = (frame: number, dx: number) => ({ frame, dx, dy: 0 });
  const mask = speck('a', 0, { frames: { from: 2, to: 7 }, keyframes: [key(2, 1), key(6, 1)] });
  expect(tracked(mask, { from: 5, to: 10 }, [key(5, 3), key(9, 4)])).toMatchObject({
    frames: { from: 2, to: 10 },
    keyframes: [key(2, 1), key(5, 3), key(9, 4)],
  });
});

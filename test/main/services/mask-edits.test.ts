import { expect, test } from 'vitest';
import { withFindings } from '../../../main/services/found-masks';
import { tracked } from '../../../main/services/mask-edits';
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
  const { put, remove } = withFindings(masks, [finding('no', 16, 17)], {
    range: { from: 10, to: 20 },
    kinds: ['dust'],
  });
  expect(remove).toEqual(['old', 'long']);
  expect(put.map(({ frames }) => [frames.from, frames.to])).toEqual([
    [0, 10],
    [20, 30],
    [16, 17],
  ]);
  expect(new Set([...masks, ...put].map(({ id }) => id)).size).toBe(8);
  expect(put[2].order).toBeLessThan(masks[0].order);
});

test('a search for one kind leaves the others, and what was accepted', () => {
  const range = { from: 0, to: 9 };
  const accepted = speck('yes', 2, { finding: { kind: 'scratch', rejected: false, accepted: true } });
  const change = withFindings([finding('dust', 1, 2), accepted], [], { range, kinds: ['scratch'] });
  expect(change).toEqual({ put: [], remove: [] });
});

test('a dead pixel that goes on from one piece of a search to the next stays one finding', () => {
  const stuck = (id, from, to) =>
    speck(id, 0, { frames: { from, to }, finding: { kind: 'pixels', rejected: false } });
  const sought = { range: { from: 10, to: 20 }, kinds: ['pixels'] } as const;
  const { put, remove } = withFindings([stuck('a', 0, 10), stuck('c', 20, 30)], [stuck('b', 10, 20)], sought);
  expect([remove, put.map(({ frames }) => frames)]).toEqual([['a', 'c'], [{ from: 0, to: 30 }]]);
});

test('tracking stretches a mask and keeps its keyframes outside the range', () => {
  const key = (frame: number, dx: number) => ({ frame, dx, dy: 0 });
  const mask = speck('a', 0, { frames: { from: 2, to: 7 }, keyframes: [key(2, 1), key(6, 1)] });
  expect(tracked(mask, { from: 5, to: 10 }, [key(5, 3), key(9, 4)])).toMatchObject({
    frames: { from: 2, to: 10 },
    keyframes: [key(2, 1), key(5, 3), key(9, 4)],
  });
});

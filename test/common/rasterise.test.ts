import fc from 'fast-check';
import { expect, test } from 'vitest';
import { growRuns } from '../../common/masks/grow';
import { offsetAt } from '../../common/masks/keyframes';
import { Mask } from '../../common/masks/mask';
import { MaskIndex } from '../../common/masks/mask-index';
import { protectedRuns, rasterise, rasteriseMask } from '../../common/masks/rasterise';
import { countPixels, difference, NO_RUNS, paintRuns, runsOf } from '../../common/masks/runs';
import { runsOfSpans, shapeOfRuns } from '../../common/masks/spans';

const size = { width: 24, height: 16 };
const area = size.width * size.height;
let made = 0;
const mask = (shape, rest = {}) =>
  Mask.parse({ id: `m${made}`, order: made++, role: 'damage', shape, frames: { from: 0, to: 20 }, ...rest });
const box = (x, y, width, height, rest = {}) => mask({ kind: 'rectangle', x, y, width, height }, rest);
const where = (inside) =>
  runsOf(Uint8Array.from({ length: area }, (_, i) => (inside(i % 24, Math.floor(i / 24)) ? 255 : 0)));
const tenths = (min, max) => fc.integer({ min: min * 10, max: max * 10 }).map((value) => value / 10);
const blobs = fc
  .array(fc.tuple(fc.nat(23), fc.nat(15), fc.integer({ min: 1, max: 12 })), { maxLength: 4 })
  .map((all) =>
    where((x, y) => all.some(([a, b, side]) => x >= a && x < a + side && y >= b && y < b + side)),
  );

test('a stroke covers the pixels that its disc sweeps, and no others', () => {
  const dab = fc.tuple(tenths(-6, 30), tenths(-6, 22), tenths(0.5, 7));
  fc.assert(
    fc.property(dab, dab, (a, b) => {
      const steps = Array.from({ length: 401 }, (_, i) =>
        a.map((value, k) => value + ((b[k] - value) * i) / 400),
      );
      const swept = (margin) =>
        where((x, y) => steps.some(([u, v, r]) => Math.hypot(x + 0.5 - u, y + 0.5 - v) < r + margin));
      const runs = rasteriseMask(mask({ kind: 'stroke', dabs: [a, b] }), 0, size);
      expect(difference(swept(-0.01), runs)).toEqual(NO_RUNS);
      expect(difference(runs, swept(0.08))).toEqual(NO_RUNS);
    }),
  );
});

test('a scratch line is as wide as it says, wherever it lies', () => {
  fc.assert(
    fc.property(fc.integer({ min: 20, max: 70 }), fc.integer({ min: 1, max: 5 }), (quarters, width) => {
      const line = mask({ kind: 'line', from: [quarters / 4, -9], to: [quarters / 4, 30], width });
      expect(countPixels(rasteriseMask(line, 0, size))).toBe(width * size.height);
    }),
  );
});

test('a lasso fills its inside, even when it goes round twice', () => {
  const loop = [
    [2, 2],
    [12.1, 2],
    [2, 12.1],
  ];
  const triangle = where((x, y) => x >= 2 && y >= 2 && x + y <= 13);
  expect(rasteriseMask(mask({ kind: 'lasso', points: loop }), 0, size)).toEqual(triangle);
  expect(rasteriseMask(mask({ kind: 'lasso', points: [...loop, ...loop] }), 0, size)).toEqual(triangle);
});

test('a shape is clipped to the picture and never wraps into the next row', () => {
  expect(rasterise([box(20, -5, 3000, 7)], 0, size)).toEqual(where((x, y) => x >= 20 && y < 2));
});

test('an eraser clears only what lies below it, and protection wins from anywhere', () => {
  const guard = box(0, 0, 2, 16, { role: 'protect' });
  const masks = [
    guard,
    box(0, 0, 10, 1),
    box(1, 0, 1, 1, { role: 'erase' }),
    box(4, 0, 4, 1, { role: 'erase' }),
    box(0, 0, 6, 1),
  ];
  expect(rasterise(masks.reverse(), 0, size)).toEqual(Uint32Array.of(1, 5, 8, 2));
  expect(countPixels(protectedRuns(masks, 0, size))).toBe(31);
});

test('hidden masks, rejected findings and other frames have no effect', () => {
  const masks = [
    box(0, 0, 2, 2, { hidden: true }),
    box(4, 0, 2, 2, { finding: { kind: 'dust', rejected: true } }),
    box(8, 0, 2, 2, { frames: { from: 0, to: 3 } }),
  ];
  expect(countPixels(rasterise(masks, 2, size))).toBe(4);
  expect(rasterise(masks, 3, size)).toEqual(NO_RUNS);
});

test('a mask moves straight between keyframes and rests beyond them', () => {
  const keyframes = [
    { frame: 10, dx: 8, dy: 4 },
    { frame: 2, dx: 0, dy: 0 },
  ];
  expect([0, 6, 15].map((frame) => offsetAt(keyframes, frame).dx)).toEqual([0, 4, 8]);
  const moving = box(1, 1, 1, 1, { keyframes });
  expect([6, 15].map((frame) => rasterise([moving], frame, size)[0])).toEqual([3 * 24 + 5, 5 * 24 + 9]);
});

test('growing and shrinking agree with the same on pixels', () => {
  fc.assert(
    fc.property(blobs, fc.integer({ min: 1, max: 4 }), (runs, radius) => {
      const pixels = new Uint8Array(area);
      paintRuns(pixels, runs);
      const near = (value) => (x, y) =>
        pixels.some(
          (pixel, i) => pixel === value && Math.hypot((i % 24) - x, Math.floor(i / 24) - y) < radius + 0.5,
        );
      expect(growRuns(runs, radius, size)).toEqual(where(near(255)));
      expect(growRuns(runs, -radius, size)).toEqual(where((x, y) => !near(0)(x, y)));
    }),
  );
});

test('runs survive being stored as a shape', () => {
  fc.assert(
    fc.property(blobs, (runs) => {
      expect(runsOfSpans(shapeOfRuns(runs, size.width).spans, size)).toEqual(runs);
    }),
  );
});

test('the index finds what a search of every mask finds, through edits', () => {
  const range = fc.tuple(fc.nat(200), fc.nat(70)).map(([from, more]) => ({ from, to: from + 1 + more }));
  fc.assert(
    fc.property(fc.array(range, { minLength: 2, maxLength: 60 }), range, range, (ranges, moved, asked) => {
      const [gone, edited, ...rest] = ranges.map((frames) => box(0, 0, 1, 1, { frames }));
      const index = new MaskIndex([gone, edited, ...rest]);
      const retimed = { ...edited, frames: moved };
      index.apply({ put: [retimed], remove: [gone.id] });
      const expected = [retimed, ...rest].filter(
        ({ frames }) => frames.from < asked.to && asked.from < frames.to,
      );
      expect(index.within(asked).sort((a, b) => a.order - b.order)).toEqual(expected);
    }),
  );
});

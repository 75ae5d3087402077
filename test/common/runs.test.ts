import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  countPixels,
  difference,
  forEachSpan,
  intersection,
  paintRuns,
  runsOf,
  union,
} from '../../common/masks/runs';

const bitmap = fc
  .array(fc.constantFrom(0, 0, 0, 255), { minLength: 42, maxLength: 42 })
  .map((values) => Uint8Array.from(values));

test('runs paint back the bitmap that they came from, at any alignment', () => {
  fc.assert(
    fc.property(bitmap, fc.nat(4), (pixels, skip) => {
      const part = pixels.subarray(skip);
      const painted = new Uint8Array(part.length);
      paintRuns(painted, runsOf(part));
      expect(painted).toEqual(part);
      expect(countPixels(runsOf(part))).toBe(part.filter(Boolean).length);
    }),
  );
});

test('set operations agree with the same operations on pixels', () => {
  fc.assert(
    fc.property(bitmap, bitmap, (a, b) => {
      expect(union(runsOf(a), runsOf(b))).toEqual(runsOf(a.map((value, i) => value | b[i])));
      expect(intersection(runsOf(a), runsOf(b))).toEqual(runsOf(a.map((value, i) => value & b[i])));
      expect(difference(runsOf(a), runsOf(b))).toEqual(runsOf(a.map((value, i) => value & ~b[i])));
    }),
  );
});

test('spans are cut at the ends of rows', () => {
  const spans = [];
  forEachSpan(Uint32Array.of(3, 8), 5, (...span) => spans.push(span));
  expect(spans).toEqual([
    [0, 3, 2],
    [1, 0, 5],
    [2, 0, 1],
  ]);
});

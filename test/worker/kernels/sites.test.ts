import { describe, expect, test } from 'vitest';
import { clamp } from '../../../common/numbers';
import { kernelModule } from '../../../worker/kernels/simd/modules';
import { dataOf, readRecord } from '../../../worker/kernels/simd/records';
import {
  expectClose,
  floatsWith,
  heap,
  imageWith,
  integersAt,
  noisyImage,
  placesOf,
  range,
  sum,
  VARIANTS,
} from '../../support/planes';
import { disc, randomFrom } from '../../support/scenes';

const box = { x: 0, y: 0, width: 21, height: 14 };
const area = box.width * box.height;
const places = placesOf(box);
const hole = disc(9, 7, 3);
const zeros = (bytes) => heap.fill(heap.allocate(bytes), bytes);
const knownUnless = (image, isUnknown, sureness = 0) =>
  imageWith(box, (x, y) => [...image.at(x, y).slice(0, 3), isUnknown(x, y) ? sureness : 1]);
const squaredDistance = (a, b) => sum(range(3).map((lane) => (a[lane] - b[lane]) ** 2));

/** The 3 × 3 binomial mean of a function of the place. */
const smoothed = (valueAt) => (x, y) =>
  sum(
    placesOf({ width: 3, height: 3 }).map(
      ([i, j]) =>
        (i === 1 ? 2 : 1) * (j === 1 ? 2 : 1) * valueAt(clamp(x + i - 1, 0, 20), clamp(y + j - 1, 0, 13)),
    ),
  ) / 16;

describe.each(VARIANTS)('the %s kernels of a site', (variant) => {
  const kernels = kernelModule('picture', variant)(heap);
  const [picture, first, second] = [1, 2, 3].map((seed) => noisyImage(box, seed));
  const target = knownUnless(picture, hole);

  test.each([
    [21, 14],
    [4, 9],
    [1, 5],
    [16, 1],
  ])('measureDistances is the chamfer distance, on %i × %i', (width, height) => {
    const random = randomFrom(width);
    const all = placesOf({ width, height });
    const set = all.filter((_, i) => i === 2 || random() < 0.02);
    const [bitmap, distances] = [heap.fill(heap.allocate(area + 8), area + 8, 1), heap.allocate(4 * area)];
    heap.bytes(bitmap, all.length).set(all.map((place) => Number(set.includes(place))));
    kernels.measureDistances(
      bitmap,
      width,
      height,
      distances,
      heap.allocate(kernels.distanceBytes(width, height)),
    );
    const chamfer = (dx, dy) => Math.max(dx, dy) + (Math.SQRT2 - 1) * Math.min(dx, dy);
    const wanted = all.map(([x, y]) =>
      Math.min(...set.map(([u, v]) => chamfer(Math.abs(x - u), Math.abs(y - v)))),
    );
    expectClose(heap.floats(distances, all.length), wanted, 1e-4);
    expect(kernels.largestOf(distances, all.length)).toBeCloseTo(Math.max(...wanted), 3);
  });

  test('bitmaps and lists hold the pixels that pass their tests', () => {
    const [bitmap, list] = [heap.allocate(area), heap.allocate(4 * area)];
    const indicesWhere = (holds) => places.flatMap(([x, y], at) => (holds(x, y) ? at : []));
    const marked = () => indicesWhere((x, y) => heap.bytes(bitmap, area)[y * box.width + x] === 1);
    expect(kernels.markKnown(target.address, 1, true, bitmap)).toBe(indicesWhere(hole).length);
    expect(marked()).toEqual(indicesWhere(hole));
    expect([...heap.integers(list, kernels.listUnknown(target.address, 9, 2, 8, 6, list))]).toEqual(
      indicesWhere((x, y) => hole(x, y) && x >= 9 && y < 8),
    );

    const values = floatsWith([...places.map(([x, y]) => x + y), 5, 5]).byteOffset;
    kernels.markAtMost(values, area, 6, bitmap);
    expect(marked()).toEqual(indicesWhere((x, y) => x + y <= 6));
    expect([...heap.integers(list, kernels.listBetween(values, area, 3, 6, list))]).toEqual(
      indicesWhere((x, y) => x + y > 3 && x + y <= 6),
    );
  });

  test('measureMismatch takes the nearer of the views that show a pixel', () => {
    const views = [knownUnless(first, (x) => x < 4), knownUnless(second, (x, y) => y < 3)];
    const [least, between, offsets] = [heap.allocate(4 * area), heap.allocate(4 * area), [0.02, -0.01]];
    kernels.measureMismatch(
      target.address,
      views[0].address,
      offsets[0],
      views[1].address,
      offsets[1],
      least,
      between,
      heap.allocate(32 * area),
    );
    const shown = (x, y) =>
      views.flatMap((view, i) =>
        view.at(x, y)[3] ? [view.at(x, y).with(0, view.at(x, y)[0] + offsets[i])] : [],
      );
    const isSeen = (x, y) => Number(!hole(x, y) && shown(x, y).length > 0);
    const nearest = (x, y) =>
      isSeen(x, y)
        ? Math.sqrt(Math.min(...shown(x, y).map((pixel) => squaredDistance(pixel, target.at(x, y)))))
        : 0;
    const finite = (address) => heap.floats(address, area).map((value) => Math.min(9, value));
    expectClose(
      finite(least),
      places.map(([x, y]) => (isSeen(x, y) ? smoothed(nearest)(x, y) / smoothed(isSeen)(x, y) : 9)),
      1e-5,
    );
    expectClose(
      finite(between),
      places.map(([x, y]) => (shown(x, y).length > 1 ? Math.abs(shown(x, y)[0][0] - shown(x, y)[1][0]) : 9)),
      1e-5,
    );
  });

  test('tallyEstimate sums over a hole and its rim', () => {
    const [estimate, view] = [knownUnless(first, hole, 0.75), knownUnless(second, (x) => x < 8)];
    const tallies = [zeros(64), zeros(64)];
    kernels.tallyEstimate(
      target.address,
      estimate.address,
      6,
      4,
      7,
      7,
      integersAt([dataOf(view.address)]),
      1,
      ...tallies,
    );
    const isRim = (x, y) =>
      !hole(x, y) && (hole(x - 2, y) || hole(x + 2, y) || hole(x, y - 2) || hole(x, y + 2));
    [hole, isRim].forEach((holds, i) => {
      const own = places.filter(([x, y]) => holds(x, y));
      const seen = own.filter(([x]) => x >= 8);
      const step = (x, y, u, v) => (v < 14 ? squaredDistance(estimate.at(x, y), estimate.at(u, v)) : 0);
      const wanted = [
        own.length,
        seen.length,
        sum(own.map(([x, y]) => step(x, y, x + 2, y) + step(x, y, x, y + 2))),
        sum(seen.map(([x, y]) => squaredDistance(estimate.at(x, y), view.at(x, y)))),
        i === 0 ? own.length / 4 : 0,
      ];
      expectClose(Object.values(readRecord(heap, 'Tally', tallies[i])), wanted, 1e-4);
    });
  });

  test.each([0, 1])(
    'addTexture gives an unseen hole detail and no shading, less grain of variance %d',
    (variance) => {
      const wide = (x, y) => x > 1 && x < 19 && y > 1 && y < 12;
      const flat = imageWith(box, () => [0.5, 0, 0, 1]);
      const [estimate, texture] = [knownUnless(flat, wide), imageWith(box)];
      const check = (x, y) => ((x + y) % 2 ? 0.05 : -0.05);
      kernels.addShare(
        imageWith(box, (x, y) => [1.6 + 2 * check(x, y), 0, 0, 1]).address,
        0.5,
        texture.address,
      );
      const variances = floatsWith([variance, 0, 0, 0]).byteOffset;
      kernels.addTexture(
        knownUnless(flat, wide).address,
        estimate.address,
        texture.address,
        variances,
        0.3,
        0.15,
        0.5,
        heap.allocate(48 * area),
      );
      const deep = places.filter(([x, y]) => x > 6 && x < 14 && y > 5 && y < 8);
      // Three blurs leave this much of a chessboard.
      const detail = 1 - (0.85 / 1.15) ** 12;
      expectClose(
        deep.map(([x, y]) => estimate.at(x, y)[0]),
        deep.map(([x, y]) => 0.5 + 0.5 * detail * (1 - variance) * check(x, y)),
        0.001,
      );
      expect(places.filter(([x, y]) => !wide(x, y) && estimate.at(x, y)[0] !== 0.5)).toEqual([]);
    },
  );

  test.each([
    [0.94, true],
    [0.05, true],
    [1, false],
  ])('unblend recovers detail under a scratch of level %d', (level, isLight) => {
    const random = randomFrom(4);
    const strip = placesOf({ width: 9, height: 200 });
    const truth = strip.map(() => 0.45 + 0.1 * random());
    const opacityAt = ([x, y]) => 0.3 * Math.exp(-((x - 4) ** 2) / 2) * (1 + 0.2 * Math.sin(y / 20));
    const stored = truth.map((value, i) => value + opacityAt(strip[i]) * (isLight ? level - value : level));
    const planes = heap.allocate(kernels.stripBytes(strip.length));
    heap.floats(planes, 3 * strip.length).set([...strip.map(() => 0.5), ...stored, ...strip.map(() => 1)]);
    kernels.unblend(planes, 9, strip.length, isLight);
    const errorOf = (values) => Math.hypot(...truth.map((value, i) => value - values[i]));
    expect(errorOf(heap.floats(planes, strip.length))).toBeLessThan(0.4 * errorOf(strip.map(() => 0.5)));
  });

  test('spans are blended by their ramps, and averaged into samples', () => {
    const [sums, totals, samples] = [zeros(16 * 4), zeros(16 * 4), zeros(8)];
    const spanOf = (value) => floatsWith(range(4).flatMap((i) => [0, value + i, 5000, 7])).byteOffset;
    kernels.addSpan(spanOf(100), 4, 1, 9, 0.875, 0.25, sums);
    kernels.addSpan(spanOf(500), 4, 1, 0.125, 9, 0.25, sums);
    const written = (lane, shift) => {
      kernels.addMeans(sums, 4, shift, totals);
      kernels.storeSamples(totals, 4 >> shift, lane, 10, samples);
      return [...heap.words(samples, 4 >> shift)];
    };
    expect([written(1, 0), written(1, 1), written(2, 2)]).toEqual([[150, 251, 352, 453], [201, 403], [1023]]);
  });
});

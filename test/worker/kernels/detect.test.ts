import { describe, expect, test } from 'vitest';
import { grownBox } from '../../../common/geometry';
import { clamp } from '../../../common/numbers';
import { kernelModule } from '../../../worker/kernels/simd/modules';
import { dataOf, writeRecord } from '../../../worker/kernels/simd/records';
import {
  expectClose,
  flowWith,
  heap,
  imageWith,
  integersAt,
  levelWith,
  noisyImage,
  placesOf,
  range,
  sum,
  VARIANTS,
} from '../../support/planes';
import { randomFrom } from '../../support/scenes';

const size = { width: 24, height: 16 };
const box = { x: 0, y: 0, ...size };

const lanes = (valueOf) => range(4).map(valueOf);
const beyond = (value, others) => value - clamp(value, Math.min(...others), Math.max(...others));

describe.each(VARIANTS)('the %s detection kernels', (variant) => {
  const kernels = kernelModule('detect', variant)(heap);
  const source = noisyImage(grownBox(box, 8), 1);
  // The box that features are worked out on.
  const margined = grownBox(box, 2);

  /** With no image, it is blank. */
  function packedOf(image?, side = 1) {
    const record = heap.fill(heap.allocate(64 + 8 * 40 * 32), 64 + 8 * 40 * 32);
    writeRecord(heap, 'Packed', record, { ...size, border: 8, pixels: dataOf(record) });
    if (image) kernels.pack(imageWith(image, image.at).address, side, record);
    return record;
  }

  function unpacked(record, within = margined) {
    const values = new Int16Array(heap.words(dataOf(record), 4 * 40 * 32).slice().buffer);
    return imageWith(within, (x, y) => lanes((lane) => values[4 * (40 * (y + 8) + x + 8) + lane] / 16384))
      .pixels;
  }

  test('pack', () => {
    const large = noisyImage({ x: -16, y: -16, width: 80, height: 64 }, 2);
    const square = placesOf({ width: 2, height: 2 });
    const mean = (x, y) =>
      lanes((lane) => sum(square.map(([i, j]) => large.at(2 * x + i, 2 * y + j)[lane])) / 4);
    expectClose(unpacked(packedOf(large, 2)), imageWith(margined, mean).pixels, 1e-4);
  });

  test('compensate', () => {
    const result = packedOf();
    const [flow, exposure] = [flowWith(size, 0, () => [1.25, -0.5]), flowWith(size, 1, () => [0.8, 819])];
    kernels.compensate(packedOf(source), 0, flow.address, exposure.address, result);
    const cubic = (d) => (d < 1 ? 1.5 * d ** 3 - 2.5 * d ** 2 + 1 : -0.5 * d ** 3 + 2.5 * d ** 2 - 4 * d + 2);
    const taps = placesOf({ width: 4, height: 4 }).map(([i, j]) => [
      i,
      j - 2,
      cubic(Math.abs(i - 1.25)) * cubic(Math.abs(j - 1.5)),
    ]);
    const moved = (x, y, lane) => sum(taps.map(([i, j, weight]) => weight * source.at(x + i, y + j)[lane]));
    const lit = (x, y) => lanes((lane) => [0.8, 0.8, 0.8, 1][lane] * moved(x, y, lane) + (lane ? 0 : 0.1));
    expectClose(unpacked(result), imageWith(margined, lit).pixels, 5e-4);
  });

  test('shiftColour', () => {
    const image = packedOf(source);
    kernels.shiftColour(image, 0.25, -0.5);
    expectClose(
      unpacked(image),
      imageWith(margined, (x, y) => lanes((lane) => source.at(x, y)[lane] + [0, 0.25, -0.5, 0][lane])).pixels,
      1e-4,
    );
  });

  test('matchPixels', () => {
    const other = noisyImage(grownBox(box, 8), 3);
    const pixels = [
      [5, 5],
      [6, 5],
      [9, 8],
    ];
    const cost = ([dx, dy]) =>
      sum(
        pixels.flatMap(([x, y]) =>
          [1, 2, 2].map(
            (weight, lane) => weight * Math.abs(source.at(x, y)[lane] - other.at(x + dx, y + dy)[lane]),
          ),
        ),
      ) / 3;
    const least = Math.min(...placesOf({ width: 6, height: 5 }).map(([i, j]) => cost([i - 1, j - 3])));
    expectClose(
      [kernels.matchPixels(packedOf(source), packedOf(other), integersAt(pixels.flat()), 3, 1, -1, 2)],
      [least],
      0.02,
    );
  });

  test.each([3, 8, 13])('averageRows and averageColumns, over %i lines', (lines) => {
    const valueAt = (x, y) => 2 * ((37 * x + 101 * y * y) % 1000);
    const { record } = levelWith(size, valueAt);
    const profile = heap.allocate(4 * 64);
    const meanOf = (at) => sum(range(lines, 2).map(at)) / lines;
    kernels.averageRows(record, 2, 2 + lines, profile);
    expectClose(
      heap.floats(profile, 40).subarray(16),
      range(24).map((x) => meanOf((y) => valueAt(x, y))),
      1e-3,
    );
    kernels.averageColumns(record, 2, 2 + lines, profile);
    expectClose(
      heap.floats(profile, 32).subarray(16),
      range(16).map((y) => meanOf((x) => valueAt(x, y))),
      1e-3,
    );
  });

  test('findPoints', () => {
    const level = levelWith(
      size,
      (x, y) =>
        3000 +
        10 * x +
        (x === 7 && y === 3 ? 900 : 0) -
        (x === 20 && y === 9 ? 900 : 0) +
        (x === 14 ? 900 : 0),
    );
    const points = heap.allocate(40);
    expect([...heap.integers(points, kernels.findPoints(level.record, 500, points, 10))]).toEqual([
      3 * 24 + 7,
      9 * 24 + 20,
    ]);
  });

  const [target, previous, next, earlier, later] = range(5, 10).map((seed) =>
    noisyImage(grownBox(box, 8), seed),
  );

  test.each([true, false])('measureRidges, upright: %s', (upright) => {
    const [ridges, other] = [packedOf(), packedOf()];
    kernels.measureRidges(
      ...[target, previous, next].map((image) => packedOf(image)),
      ...(upright ? [ridges, other] : [other, ridges]),
      heap.allocate(16 * 24 * 16),
    );
    const [breadth, length] = upright ? [28, 20] : [20, 28];
    const valueAt = (across, along, lane) => {
      const [own, a, b] = [target, previous, next].map(
        (image) => (upright ? image.at(across - 2, along - 2) : image.at(along - 2, across - 2))[0],
      );
      return own - (lane % 2) * ((a + b) / 2);
    };
    const expected = imageWith({ ...margined, x: 0, y: 0 }, (x, y) =>
      lanes((lane) => {
        const [across, along, fresh] = [upright ? x : y, upright ? y : x, lane < 2 ? 1 / 10 : 1 / 45];
        if (across < 3 || across >= breadth - 3) return 0;
        const height = (at) =>
          clamp(
            valueAt(across, at, lane) - (valueAt(across - 3, at, lane) + valueAt(across + 3, at, lane)) / 2,
            -0.08,
            0.08,
          );
        return sum(
          range(length).map(
            (at) => 6 * height(at) * fresh * (1 - fresh) ** Math.abs(at - along) * (at === along ? 1 : 0.5),
          ),
        );
      }),
    );
    expectClose(unpacked(ridges), expected.pixels, 5e-4);
  });

  test('measureRanges and describe', () => {
    const [ranges, features] = [heap.allocate(2 * 24 * 16), heap.allocate(32 * 24 * 16)];
    kernels.measureRanges(packedOf(previous), packedOf(next), ranges, heap.allocate(2 * 24 * 16));
    const images = { target, previous, next, earlier, later, upright: earlier, level: later };
    const record = writeRecord(heap, 'Comparison', heap.allocate(64), {
      ...Object.fromEntries(Object.entries(images).map(([name, image]) => [name, packedOf(image)])),
      ranges,
      backward: flowWith(size, 0, () => [-3, 0]).address,
      forward: flowWith(size, 0, () => [3, 4]).address,
      confidence: heap.fill(heap.allocate(24), 24, 1),
      blue: 0.04,
      red: 0.1,
      noise: 0.25,
      scan: -1,
      missing: 0.5,
    });
    kernels.describe(record, features, 32, 32 * 24);

    const compressed = (value) => (2 * value) / Math.sqrt(Math.abs(value) + 0.01);
    const colours = (valueOf) => [1, 2, 2].map((weight, lane) => compressed(weight * valueOf(lane)));
    const expected = placesOf(size).flatMap(([x, y]) => {
      const [own, a, b, c, d] = [target, previous, next, earlier, later].map((image) => image.at(x, y));
      const cross = (image, away) => [
        image.at(x - away, y),
        image.at(x + away, y),
        image.at(x, y - away),
        image.at(x, y + away),
      ];
      const lumas = [a, b, ...cross(previous, 1), ...cross(next, 1)].map(([luma]) => luma);
      const slack = [Math.min, Math.max].map((extreme) => (extreme(...lumas) + extreme(a[0], b[0])) / 2);
      const near = placesOf(margined)
        .filter(
          ([u, v]) => Math.abs((u >> 2) - ((x + 2) >> 2)) <= 2 && Math.abs((v >> 2) - ((y + 2) >> 2)) <= 2,
        )
        .flatMap(([u, v]) => [previous.at(u - 2, v - 2), next.at(u - 2, v - 2)]);
      return [
        ...colours((lane) => own[lane] - sum(cross(target, 2).map((pixel) => pixel[lane])) / 4),
        2 * own[0] - 1,
        ...[a, b, c, d].map(([luma]) => compressed(own[0] - luma)),
        ...colours((lane) => beyond(own[lane], lane ? [a[lane], b[lane]] : slack)),
        compressed(Math.abs(a[1] - b[1]) + Math.abs(a[2] - b[2])),
        ...[...c, d[2], d[1]].map((ridge) => compressed(ridge)),
        ...[Math.sqrt(10) / 5, 2 / 3, 0.5, 0.25, -1, 0.5],
        ...colours((lane) => beyond(own[lane], [c[lane], d[lane]])),
        6 * (own[1] - 0.04),
        ...colours((lane) =>
          beyond(
            own[lane],
            near.map((pixel) => pixel[lane]),
          ),
        ),
        Math.max(-1, 6 * (own[2] - 0.1)),
      ].map((value) => clamp(64 * value, -128, 127));
    });
    expectClose(new Int8Array(heap.bytes(features, expected.length).slice().buffer), expected, 0.75);
  });

  test('prominence is the strongest spikes over the error around them', () => {
    const random = randomFrom(9);
    const differences = placesOf(size).map(([x, y]) =>
      lanes(
        (lane) => 0.01 * (lane + 1) * random() + (Math.hypot(x - 9, y - 7) < 2 ? 0.1 * random() + 0.1 : 0),
      ),
    );
    const bytes = differences.map((own) =>
      own.map((value) => Math.round((128 * value) / Math.sqrt(value + 0.01))),
    );
    const origin = heap.allocate(32 * bytes.length);
    bytes.forEach((own, at) => heap.bytes(origin + 32 * at + 4, 4).set(own));
    const features = writeRecord(heap, 'FeatureImage', heap.allocate(64), {
      origin,
      across: 32,
      down: 32 * size.width,
      ...size,
    });
    const indicesWhere = (holds) => placesOf(size).flatMap(([x, y], at) => (holds(x, y) ? at : []));
    const mote = indicesWhere((x, y) => Math.hypot(x - 9, y - 7) < 2);
    const address = heap.allocate(4 * mote.length);
    heap.integers(address, mote.length).set(mote);

    const around = indicesWhere(
      (x, y) => x % 2 === 1 && x < 18 && y % 2 === 0 && Math.max(Math.abs(x - 9), Math.abs(y - 7)) > 2,
    );
    const meanOf = (valueOf) => sum(around.map((at) => valueOf(differences[at]))) / around.length;
    const bias = lanes((lane) => meanOf((own) => own[lane]));
    const variances = lanes((lane) => meanOf((own) => (own[lane] - bias[lane]) ** 2)).sort((a, b) => a - b);
    const spikes = mote.map((at) => Math.min(...lanes((lane) => differences[at][lane] - bias[lane])));
    const wanted =
      sum(spikes.sort((a, b) => b - a).slice(0, 4)) / 4 / Math.sqrt(variances[2] + (1.5 / 255) ** 2);
    expect(kernels.measureProminence(features, address, mote.length, 8, 6, 11, 9) / wanted).toBeCloseTo(1, 1);
  });
});

import { describe, expect, test } from 'vitest';
import { clamp } from '../../../common/numbers';
import { kernelModule } from '../../../worker/kernels/simd/modules';
import { writeRecord } from '../../../worker/kernels/simd/records';
import { createFlow, gridOver, vectorsOf } from '../../../worker/motion/flow';
import { indexOf } from '../../../worker/motion/plane';
import { planesOf, samplesOf } from '../../../worker/picture/frame';
import { storePicture } from '../../../worker/picture/record';
import {
  expectClose,
  flowWith,
  heap,
  integersAt,
  levelWith,
  noisyLevel,
  pixelsIn,
  placesOf,
  range,
  sum,
  VARIANTS,
} from '../../support/planes';
import { clipOf, panning, texture } from '../../support/scenes';

const size = { width: 37, height: 22 };
const [first, second, third] = [1, 2, 3].map((seed) => noisyLevel(size, seed));
const wave = (x, y) =>
  2 * Math.round(2000 + 700 * Math.sin(0.4 * x + 0.1 * y) + 600 * Math.cos(0.35 * y - 0.15 * x));

describe.each(VARIANTS)('the %s motion kernels', (variant) => {
  const kernels = kernelModule('motion', variant)(heap);
  const pairingOf = (from, to, flow) =>
    writeRecord(heap, 'Pairing', heap.allocate(64), {
      from: from.record,
      to: to.record,
      flow: flow.address,
      patches: heap.allocate(896),
      lever: 0,
    });

  test.each([{ bits: 8 }, { bits: 16, model: 'rgb' }])('readLuma, of %j', (format) => {
    const { layout, clean } = clipOf(panning(texture(1), 0, 0), () => false, {
      ...size,
      ...format,
      frameCount: 1,
    });
    const [g, b, r] = planesOf(layout).map((plane) => samplesOf(clean[0], layout, plane));
    const level = levelWith(size);
    kernels.readLuma(storePicture(heap, clean[0], layout), level.record);
    const lumas = Array.from(
      g,
      (green, i) => (format.model ? (2 * green + b[i] + r[i]) / 4 : green) * 2 ** (13 - format.bits),
    );
    expectClose(pixelsIn(level), lumas, 2);
  });

  test('markUnknown and surround', () => {
    const level = noisyLevel(size, 1);
    kernels.markUnknown(level.record, integersAt([35, 4, 100, 1]), 2);
    kernels.surround(level.record);
    for (const [x, y] of placesOf({ width: size.width + 32, height: size.height + 32 }).map(([x, y]) => [
      x - 16,
      y - 16,
    ])) {
      const [u, v] = [clamp(x, 0, size.width - 1), clamp(y, 0, size.height - 1)];
      const isUnknown = u !== x || v !== y || [35, 36, 37, 38, 100].includes(y * size.width + x);
      expect(level.at(x, y)).toBe(first.at(u, v) | Number(isUnknown));
    }
  });

  test('halve', () => {
    const fine = levelWith(size, (x, y) => first.at(x, y) | Number(x > 8 && y > 4));
    const coarse = levelWith({ width: 19, height: 11 });
    kernels.halve(fine.record, coarse.record, 1, 0, 0, coarse.width, coarse.height);
    const [taps, four] = [[1, 3, 3, 1], { width: 4, height: 4 }];
    const means = placesOf(coarse).map(
      ([x, y]) =>
        sum(placesOf(four).map(([i, j]) => taps[i] * taps[j] * fine.at(2 * x + i - 1, 2 * y + j - 1))) / 64,
    );
    expectClose(pixelsIn(coarse), means, 3);
    const unknown = placesOf(coarse).map(([x, y]) =>
      Number(sum(placesOf({ width: 2, height: 2 }).map(([i, j]) => fine.at(2 * x + i, 2 * y + j) & 1)) > 1),
    );
    expect(pixelsIn(coarse).map((pixel) => pixel & 1)).toEqual(unknown);
  });

  test('resample and follow, which are exact on affine motion', () => {
    const large = { width: 128, height: 96 };
    const shear = (x, y) => [0.02 * y, 1 - 0.03 * x];
    const source = flowWith(large, 1, (x, y) => shear(x, y).map((value) => value / 2));
    const grid = gridOver({ x: 32, y: 32, width: 40, height: 24 }, 0);
    const nodes = placesOf({ width: grid.columns, height: grid.rows }).map(([i, j]) => [
      34 + 4 * i,
      34 + 4 * j,
    ]);
    const [once, twice] = [createFlow(heap, grid), createFlow(heap, grid)];
    kernels.resample(source.address, 1, once.address);
    kernels.follow(once.address, source.address, twice.address);
    expectClose(
      vectorsOf(heap, once),
      nodes.flatMap(([x, y]) => shear(x, y)),
      1e-5,
    );
    const onward = (x, y, [u, v]) => shear(x + u, y + v).map((value, axis) => value + [u, v][axis]);
    expectClose(
      vectorsOf(heap, twice),
      nodes.flatMap(([x, y]) => onward(x, y, shear(x, y))),
      1e-5,
    );
  });

  test('visiblePoints', () => {
    const level = levelWith(size, (x) => Number(x === 13));
    const points = integersAt([5, 5, 10, 5, 35, 5, 11, 9]);
    expect(kernels.visiblePoints(flowWith(size, 0, () => [3, 0]).address, level.record, points, 4)).toBe(
      0b1001,
    );
  });

  test('warp', () => {
    const result = levelWith(size);
    const exposure = flowWith(size, 1, () => [0.75, 100]);
    kernels.warp(
      first.record,
      0,
      flowWith(size, 0, () => [1.25, -0.5]).address,
      exposure.address,
      result.record,
    );
    const across = (x, y) => 0.75 * first.at(x + 1, y) + 0.25 * first.at(x + 2, y);
    expectClose(
      pixelsIn(result),
      placesOf(size).map(([x, y]) => 100 + (0.75 * (across(x, y - 1) + across(x, y))) / 2),
      3,
    );
  });

  test('brighten', () => {
    const [source, result] = [levelWith(size, (x, y) => first.at(x, y) | (x & 1)), levelWith(size)];
    kernels.brighten(source.pixels.byteOffset, source.pixels.length, -500, result.pixels.byteOffset);
    expect(pixelsIn(result)).toEqual(
      placesOf(size).map(([x, y]) => Math.max(0, first.at(x, y) - 500) | (x & 1)),
    );
  });

  test('match', () => {
    const pattern = [
      [0, 0, 900],
      [3, 1, 5000],
      [-2, 4, 7000],
    ];
    const [window, costs] = [{ width: 16, height: 5 }, heap.allocate(160)];
    const points = integersAt(pattern.flatMap(([x, y, value]) => [y * first.stride + x, value]));
    const least = kernels.match(
      first.pixels.byteOffset + 2 * indexOf(first, 4, 2),
      2 * first.stride,
      16,
      5,
      points,
      3,
      costs,
    );
    const expected = placesOf(window).map(([i, j]) =>
      sum(pattern.map(([x, y, value]) => Math.abs(first.at(4 + i + x, 2 + j + y) - value) >> 4)),
    );
    expect([least, ...heap.words(costs, 80)]).toEqual([Math.min(...expected), ...expected]);
  });

  test('findSpikes and hideSpikes', () => {
    const [spikes, hidden] = [levelWith(size), noisyLevel(size, 1)];
    kernels.findSpikes(first.record, second.record, third.record, 600, spikes.record);
    kernels.hideSpikes(spikes.record, 6, hidden.record);
    const isSpike = (x, y) => {
      const [low, high] = [
        Math.min(second.at(x, y), third.at(x, y)),
        Math.max(second.at(x, y), third.at(x, y)),
      ];
      return Number(Math.max(first.at(x, y) - high, low - first.at(x, y)) > Math.max(600, high - low));
    };
    expect(pixelsIn(spikes)).toEqual(placesOf(size).map(([x, y]) => isSpike(x, y)));
    const around = (x, y) =>
      sum(range(5, -2).flatMap((j) => range(5, -2).map((i) => spikes.at(x + i, y + j))));
    expect(pixelsIn(hidden)).toEqual(
      placesOf(size).map(([x, y]) => first.at(x, y) | Number(around(x, y) >= 6)),
    );
  });

  test('boundMotion', () => {
    const bounds = heap.allocate(16);
    kernels.boundMotion(flowWith(size, 0, (x, y) => [x - 10, -y]).address, bounds);
    expect([...heap.floats(bounds, 4)]).toEqual([-8, -22, 28, -2]);
  });

  test('measureDifference', () => {
    const result = heap.allocate(8);
    kernels.measureDifference(first.record, second.record, result);
    const differences = placesOf(size).map(([x, y]) => Math.abs(first.at(x, y) - second.at(x, y)));
    expectClose(
      heap.floats(result, 2),
      [sum(differences) / differences.length, Math.max(...differences)],
      0.01,
    );
  });

  test('confirmNodes doubts motion that is not mutual, and fillGaps gives it the motion around', () => {
    const isAstray = (x, y) => x > 8 && x < 28 && y > 4 && y < 20;
    const there = flowWith(size, 0, (x, y) => (isAstray(x, y) ? [-5, 3] : [1, 0.5]));
    const nodes = placesOf({ width: there.columns, height: there.rows });
    const confirmed = heap.allocate(nodes.length);
    kernels.confirmNodes(there.address, flowWith(size, 0, () => [-1.2, 0]).address, confirmed);
    expect([...heap.bytes(confirmed, nodes.length)]).toEqual(
      nodes.map(([i, j]) => Number(!isAstray(4 * i + 2, 4 * j + 2))),
    );
    kernels.fillGaps(there.address, confirmed, heap.allocate(8 * nodes.length));
    expectClose(
      vectorsOf(heap, there),
      nodes.flatMap(() => [1, 0.5]),
      1e-6,
    );
  });

  test('search and relax find the shift that a full search does, and unexplained falls with them', () => {
    const [from, to] = [levelWith(size, wave), levelWith(size, (x, y) => wave(x - 2.3, y + 1.1))];
    const mismatch = ([u, v]) =>
      sum(placesOf(size).map(([x, y]) => (from.at(x, y) - wave(x + u - 2.3, y + v + 1.1)) ** 2));
    const shifts = placesOf({ width: 31, height: 21 }).map(([u, v]) => [u / 10, -v / 10]);
    const costs = shifts.map(mismatch);
    const best = shifts[costs.indexOf(Math.min(...costs))];

    const flow = flowWith(size, 0, () => [0, 0]);
    const pairing = pairingOf(from, to, flow);
    const expected = range(flow.columns * flow.rows).flatMap(() => best);
    expect(kernels.unexplained(pairing)).toBeGreaterThan(0.15);
    kernels.search(pairing, 1, 2);
    kernels.search(pairing, -1, 2);
    expectClose(vectorsOf(heap, flow), expected, 1.2);
    kernels.relax(pairing, 1, 0, 3, heap.allocate(kernels.relaxBytes(pairing)));
    expectClose(vectorsOf(heap, flow), expected, 0.1);
    expect(kernels.unexplained(pairing)).toBeLessThan(0.01);
  });
});

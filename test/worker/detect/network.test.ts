import { expect, test } from 'vitest';
import { Chance } from '../../../scripts/ageing/chance';
import { addGradient, floatingPoint, reversedWeights } from '../../../scripts/fit/backward';
import { blankExample, cut, newExamples } from '../../../scripts/fit/examples';
import { initialise, Optimiser } from '../../../scripts/fit/optimiser';
import { measureRanges } from '../../../scripts/fit/ranges';
import { Rounding } from '../../../scripts/fit/rounding';
import { soundNetwork } from '../../../worker/detect/network/fitted';
import { forward, outputIndex } from '../../../worker/detect/network/forward';
import { FEATURES, LAYERS, LEAK, WEIGHT_COUNT, WEIGHTS } from '../../../worker/detect/network/layers';
import { createMap } from '../../../worker/detect/network/maps';
import { ODDS_STEP, ODDS_ZERO, quantised, quantisedLayers } from '../../../worker/detect/network/quantised';
import { addressOf } from '../../../worker/kernels/simd/address';
import { kernelModule, simdVariant } from '../../../worker/kernels/simd/modules';
import { ThreadPool } from '../../../worker/threads/pool';
import { expectClose, floatsWith, heap, placesOf, range, sum } from '../../support/planes';

const chance = new Chance(1);
const weights = floatsWith(new Float32Array(WEIGHT_COUNT));
initialise(weights, chance);
for (let i = 0; i < WEIGHT_COUNT; i++) weights[i] += chance.normal(0.02);
const featuresFor = ({ width, height }) =>
  Int8Array.from({ length: FEATURES * width * height }, () => chance.between(-64, 64));

/** A map is a function from a place to its channels, and is empty beyond its edges. */
function plainLayer(input, size, layer) {
  const [{ side }, { start, inputs, channels }] = [LAYERS[layer], WEIGHTS[layer]];
  const step = side === 2 ? 2 : 1;
  const own = { width: size.width / step, height: size.height / step };
  const values = placesOf(own).map(([x, y]) => {
    const seen = placesOf({ width: side, height: side }).flatMap(
      ([i, j]) =>
        input(step * x + i - (side === 3), step * y + j - (side === 3)) ?? Array(inputs / side ** 2).fill(0),
    );
    return range(channels).map((channel) => {
      const value = sum([...seen, 1].map((factor, i) => factor * weights[start + i * channels + channel]));
      return value < 0 && layer + 1 < LAYERS.length ? LEAK * value : value;
    });
  });
  return { size: own, at: (x, y) => (x >= 0 && x < own.width ? values[y * own.width + x] : undefined) };
}

test('the network gives what plain loops do, in floats and in bytes', () => {
  const size = { width: 80, height: 32 };
  const features = featuresFor(size);
  const maps = [];
  LAYERS.forEach(({ skip }, layer) => {
    const last = maps.at(-1) ?? {
      size,
      at: (x, y) => range(FEATURES, FEATURES * (y * size.width + x)).map((i) => features[i] / 64),
    };
    const joined = (x, y) =>
      maps[skip].at(x, y)?.map((value, channel) => value + last.at(x >> 1, y >> 1)[channel]);
    maps.push(
      skip === undefined ? plainLayer(last.at, last.size, layer) : plainLayer(joined, maps[skip].size, layer),
    );
  });

  const address = heap.allocate(features.length);
  heap.bytes(address, features.length).set(features);
  const wanted = placesOf(size).map(([x, y]) => maps.at(-1).at(x >> 1, y >> 1)[4 * (y & 1) + 2 * (x & 1)]);
  const oddsBy = (arithmetic, Values) => {
    const { output } = forward(arithmetic, address, size).at(-1);
    const values = new Values(heap.bytes(output.origin, output.height * output.stride).slice().buffer);
    return placesOf(size).map(([x, y]) => values[outputIndex(output, x, y)]);
  };
  expectClose(oddsBy(floatingPoint(heap, addressOf(weights)), Float32Array), wanted, 1e-4);

  const layers = quantisedLayers(heap, {
    weights,
    ranges: measureRanges(heap, weights, [{ ...size, features }]),
  });
  const [plain, fastest] = ['plain', simdVariant].map((variant) =>
    oddsBy(quantised(heap, layers, kernelModule('network', variant)(heap)), Uint8Array).map(
      (byte) => (byte - ODDS_ZERO) * ODDS_STEP,
    ),
  );
  expect(fastest).toEqual(plain);
  const spreadOf = (values) => Math.sqrt(sum(values.map((value) => value ** 2)) / values.length);
  const centre = sum(wanted) / wanted.length;
  expect(spreadOf(plain.map((odds, i) => odds - wanted[i]))).toBeLessThan(
    0.15 * spreadOf(wanted.map((odds) => odds - centre)),
  );
});

test('kernels that err give way to the plain ones', () => {
  const plain = kernelModule('network', 'plain')(heap);
  const size = { width: 64, height: 16 };
  const features = heap.allocate(FEATURES * 64 * 16);
  heap.bytes(features, FEATURES * 64 * 16).set(featuresFor(size));
  const oddsBy = (kernels) =>
    heap.scope(() => {
      const { output } = forward(soundNetwork(heap, kernels), features, size).at(-1);
      return heap.bytes(output.origin, output.height * output.stride).slice();
    });
  const convolveQuantised = (shape, at, leak, zero, top) =>
    plain.convolveQuantised(shape, at, leak, zero + 1, top);
  expect(oddsBy({ ...plain, convolveQuantised })).toEqual(oddsBy(plain));
});

test('rounding takes values to their steps, and passes no gradient where it clips', () => {
  const rounding = new Rounding(heap, [{ inputs: [], outputs: Array(8).fill(11.3) }]);
  const [map, gradient] = [0, 1].map(() => createMap(heap, { width: 1, height: 1 }, 8));
  const values = heap.floats(map.origin, 8);
  values.set([0.04, 0.06, -0.26, -5, 3.33, 11.2, 11.3, 40]);
  const passed = heap.floats(gradient.origin, 8).fill(2);
  rounding.round(map, 0, 'outputs');
  rounding.gate(map, gradient, 0, 'outputs');
  expectClose(values, [0, 0.1, -0.3, -1.4, 3.3, 11.2, 11.3, 11.3], 1e-5);
  expect([...passed]).toEqual([2, 2, 2, 2, 2, 2, 0, 0]);
});

const CROP = { width: 96, height: 96 };
const pixels = CROP.width * CROP.height;

function gradientOf(example) {
  const gradient = floatsWith(new Float32Array(WEIGHT_COUNT));
  const loss = heap.scope(() =>
    addGradient(heap, addressOf(weights), reversedWeights(heap, weights), example, addressOf(gradient)),
  );
  return { gradient, loss: pixels * loss };
}

test("each layer's gradient is the slope of the loss", () => {
  const example = {
    ...CROP,
    features: featuresFor(CROP),
    costs: new Int8Array(pixels).fill(-16),
    scratches: new Int8Array(pixels),
  };
  const [{ gradient }, original] = [gradientOf(example), weights.slice()];
  for (const { start, inputs, channels } of WEIGHTS) {
    const own = range((inputs + 1) * channels, start);
    const squares = sum(own.map((i) => gradient[i] ** 2));
    const [lower, higher] = [-1, 1].map((change) => {
      for (const i of own) weights[i] = original[i] + (change * gradient[i]) / squares;
      return gradientOf(example).loss;
    });
    weights.set(original);
    expect((higher - lower) / 2).toBeCloseTo(1, 1);
  }
});

test('fitting lowers the loss on aged footage', async () => {
  const pool = new ThreadPool(1);
  const frames = [Uint8Array.from({ length: 3 * 64 * 64 }, (_, i) => 100 + 40 * Math.sin(i / 50))];
  const material = { clips: [{ width: 64, height: 64, frames }], balls: 0 };
  const example = blankExample(CROP);
  while (example.costs.filter((cost) => cost > 0).length < 100)
    cut((await newExamples(material, pool, chance))[2], { x: 100, y: 10 }, true, example);
  await pool.close();
  const [optimiser, before] = [new Optimiser(heap, weights), gradientOf(example).loss];
  for (let step = 0; step < 40; step++) optimiser.step(gradientOf(example).gradient, 0.005);
  expect(gradientOf(example).loss).toBeLessThan(before / 3);
});

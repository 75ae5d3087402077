// Post-training quantisation, with a scale for each channel (Jacob and others; Krishnamoorthi).
import { clamp } from '../../../common/numbers';
import { advanced, NULL, type Address } from '../../kernels/simd/address';
import type { Heap } from '../../kernels/simd/heap';
import type { Arithmetic } from './forward';
import { FEATURE_UNIT, FEATURES, LAYERS, leakOf, WEIGHTS } from './layers';
import { convolutionOf, createMap, networkKernels, shapeOf } from './maps';
import type { Fitted } from './weights';

/** How a map's bytes stand for values: the byte for 0, the largest byte, and each channel's step. */
interface Coding {
  zero: number;
  top: number;
  steps: number[];
}

/** The rectifier leaves little below 0. */
export const [ZERO, TOP] = [14, 127];
/** As in assembly/detect/segmentation.ts. */
export const [ODDS_ZERO, ODDS_STEP] = [104, 1 / 8];
/** As in assembly/network/quantised.ts: the factor of a sum that stands for 1, the head of eight channels, and 1 in a join. */
const [FACTOR_UNIT, HEAD_BYTES, JOIN_UNIT] = [2 ** 19, 48, 4096];
/** With a smaller factor, a sum would overflow before its value did. */
const LEAST_FACTOR = 128;
/** So many rows of features stay in the processor's cache. */
const BAND = 4;

/** The range that holds a channel's values. */
export const rangeOf = (lowest: number, highest: number): number =>
  Math.max(highest, (-lowest * (TOP - ZERO)) / ZERO, 0.01);

export const stepsOf = (ranges: number[]): number[] => ranges.map((range) => range / (TOP - ZERO));

const codingOf = (ranges: number[]): Coding => ({ zero: ZERO, top: TOP, steps: stepsOf(ranges) });

function codingsOf({ ranges }: Fitted, layer: number): { input: Coding; output: Coding } {
  const { inputs, outputs } = ranges[layer];
  return {
    input:
      layer > 0 ? codingOf(inputs) : { zero: 64, top: TOP, steps: Array(FEATURES).fill(2 / FEATURE_UNIT) },
    output:
      layer + 1 < LAYERS.length
        ? codingOf(outputs)
        : { zero: ODDS_ZERO, top: 255, steps: outputs.map(() => ODDS_STEP) },
  };
}

/** A layer's weights, as `convolveQuantised` takes them. */
function arranged(heap: Heap, fitted: Fitted, layer: number): Address {
  const { start, inputs, channels } = WEIGHTS[layer];
  const { input, output } = codingsOf(fitted, layer);
  const groupBytes = HEAD_BYTES + 8 * inputs;
  const address = heap.allocate((channels / 8) * groupBytes);
  const column = new Float32Array(inputs);
  for (let channel = 0; channel < channels; channel++) {
    let largest = 0;
    for (let i = 0; i < inputs; i++) {
      column[i] = fitted.weights[start + i * channels + channel] * input.steps[i % input.steps.length];
      largest = Math.max(largest, Math.abs(column[i]));
    }
    const perFactor = output.steps[channel] / FACTOR_UNIT;
    const factor = clamp(Math.ceil(largest / 127 / perFactor), LEAST_FACTOR, 32767);
    const step = factor * perFactor;
    const [group, lane] = [advanced(address, (channel >> 3) * groupBytes), channel & 7];
    const bytes = heap.bytes(advanced(group, HEAD_BYTES), 8 * inputs);
    let bias = fitted.weights[start + inputs * channels + channel] / step;
    for (let i = 0; i < inputs; i++) {
      const weight = clamp(Math.round(column[i] / step), -127, 127);
      bytes[32 * (i >> 2) + 4 * lane + (i & 3)] = weight;
      bias -= input.zero * weight;
    }
    // With a half, so that the kernel's shift rounds.
    heap.integers(group, 8)[lane] = Math.round(bias) + 8;
    heap.words(advanced(group, 32), 8)[lane] = factor;
  }
  return address;
}

/** What turns the two maps that a layer joins into its input, as `joinQuantised` takes it. */
function joinFactors(heap: Heap, { ranges }: Fitted, layer: number, skip: number): Address {
  const factors = [skip, layer - 1].flatMap((from) =>
    ranges[from].outputs.map((range, i) =>
      Math.min(32767, Math.round((JOIN_UNIT * range) / ranges[layer].inputs[i])),
    ),
  );
  const address = heap.allocate(2 * factors.length);
  heap.words(address, factors.length).set(factors);
  return address;
}

interface QuantisedLayer extends Coding {
  weights: Address;
  factors: Address;
}

/** Their blocks last as long as the heap. */
export const quantisedLayers = (heap: Heap, fitted: Fitted): QuantisedLayer[] =>
  LAYERS.map(({ skip }, layer) => ({
    ...codingsOf(fitted, layer).output,
    weights: arranged(heap, fitted, layer),
    factors: skip === undefined ? NULL : joinFactors(heap, fitted, layer, skip),
  }));

export function quantised(heap: Heap, layers: QuantisedLayer[], kernels = networkKernels(heap)): Arithmetic {
  return {
    band: BAND,
    createMap: (size, channels) => createMap(heap, size, channels / 4, ZERO),
    read: (features, map) => kernels.narrowFeatures(features, map.address),
    convolve(input, output, layer) {
      const convolution = convolutionOf(heap, shapeOf(input, LAYERS[layer].side, output));
      const { weights, zero, top } = layers[layer];
      kernels.convolveQuantised(convolution, weights, leakOf(layer), zero, top);
    },
    join(fine, coarse, layer) {
      kernels.joinQuantised(fine.address, coarse.address, layers[layer].factors, ZERO);
      return fine;
    },
  };
}

import { clamp } from '../../common/numbers';
import { forward, outputIndex, type Arithmetic } from '../../worker/detect/network/forward';
import {
  FEATURE_UNIT,
  FEATURES,
  LAYERS,
  LEAK,
  leakOf,
  WEIGHTS,
  type Weights,
} from '../../worker/detect/network/layers';
import {
  convolutionOf,
  createMap,
  networkKernels,
  shapeOf,
  type FeatureMap,
} from '../../worker/detect/network/maps';
import { addressOf, advanced, NULL, type Address } from '../../worker/kernels/simd/address';
import type { Heap } from '../../worker/kernels/simd/heap';
import type { Example } from './examples';
import type { Rounding } from './rounding';

/** The loss for the kind of damage, beside that for damage itself. */
const KIND_WEIGHT = 0.25;

const blockOf = (heap: Heap, count: number): Float32Array => heap.floats(heap.temporary(4 * count), count);

const weightsAt = (all: Address, { start }: Weights): Address => advanced(all, 4 * start);
const biasesAt = (all: Address, { start, inputs, channels }: Weights): Address =>
  advanced(all, 4 * (start + inputs * channels));

export function floatingPoint(heap: Heap, weights: Address, rounding?: Rounding): Arithmetic {
  const { widen, convolve, addEnlarged } = networkKernels(heap);
  return {
    // Gradients need all of every map afterwards.
    band: Infinity,
    createMap: (size, channels) => createMap(heap, size, channels),
    read: (features, map) => widen(features, FEATURES * map.width, 1 / FEATURE_UNIT, map.address),
    convolve(input, output, layer) {
      const convolution = convolutionOf(heap, shapeOf(input, LAYERS[layer].side, output));
      convolve(
        convolution,
        weightsAt(weights, WEIGHTS[layer]),
        biasesAt(weights, WEIGHTS[layer]),
        leakOf(layer),
      );
      rounding?.round(output, layer, 'outputs');
    },
    join(fine, coarse, layer) {
      const sum = createMap(heap, fine, fine.channels);
      addEnlarged(fine.address, coarse.address, 1, sum.address);
      rounding?.round(sum, layer, 'inputs');
      return sum;
    },
  };
}

/** A layer's weights as the convolution that carries gradients back through it: transposed, and turned half a circle. */
export function reversedWeights(heap: Heap, all: Float32Array): Address[] {
  return LAYERS.map(({ side }, i) => {
    const { start, inputs, channels } = WEIGHTS[i];
    const reversed = blockOf(heap, inputs * channels);
    // A layer that halves is undone one row of its taps at a time, with both columns as one wide pixel.
    const depth = side === 2 ? inputs / 2 : inputs / side ** 2;
    for (let input = 0; input < inputs; input++) {
      const tap = Math.floor(input / depth);
      const place = side === 3 ? 8 - tap : tap;
      for (let channel = 0; channel < channels; channel++)
        reversed[(place * channels + channel) * depth + (input % depth)] =
          all[start + input * channels + channel];
    }
    return addressOf(reversed);
  });
}

function inputGradient(
  heap: Heap,
  input: FeatureMap,
  side: number,
  gradient: FeatureMap,
  reversed: Address,
): FeatureMap {
  const { convolve } = networkKernels(heap);
  const result = createMap(heap, input, input.channels);
  if (side !== 2) convolve(convolutionOf(heap, shapeOf(gradient, side, result)), reversed, NULL, 1);
  for (const row of side === 2 ? [0, 1] : []) {
    const wide = {
      ...gradient,
      channels: 2 * input.channels,
      stride: 2 * result.stride,
      origin: advanced(result.origin, row * result.stride),
    };
    convolve(
      convolutionOf(heap, shapeOf(gradient, 1, wide)),
      advanced(reversed, 4 * row * gradient.channels * wide.channels),
      NULL,
      1,
    );
  }
  return result;
}

/** Beyond this margin the gradient is nothing, and products of tiny numbers are slow. */
const SURE = 10;

/** Cross-entropy, weighted by the costs. Replaces the outputs by its gradient, and gives its mean. */
function differentiateLoss(
  heap: Heap,
  output: FeatureMap,
  { width, height, costs, scratches }: Example,
): number {
  const values = heap.floats(output.origin, (output.height * output.stride) / 4);
  let loss = 0;
  for (let y = 0, pixel = 0; y < height; y++) {
    for (let x = 0; x < width; x++, pixel++) {
      const at = outputIndex(output, x, y);
      const cost = costs[pixel] / 16;
      const margin = cost > 0 ? values[at] : -values[at];
      const odds = margin > SURE ? 0 : Math.exp(Math.min(SURE, -margin));
      loss += Math.abs(cost) * (odds < 0.02 ? odds : Math.log(1 + odds));
      values[at] = (-cost * odds) / (1 + odds);
      values[at + 1] =
        cost > 0
          ? KIND_WEIGHT * (1 / (1 + Math.exp(-clamp(values[at + 1], -SURE, SURE))) - scratches[pixel])
          : 0;
    }
  }
  return loss / costs.length;
}

/** Backpropagation: adds the gradient of an example's loss to `sums`, and gives the loss. */
export function addGradient(
  heap: Heap,
  weights: Address,
  reversed: Address[],
  example: Example,
  sums: Address,
  rounding?: Rounding,
): number {
  const { correlate, gate, addEnlarged, sumBlocks } = networkKernels(heap);
  return heap.scope(() => {
    const features = heap.temporary(example.features.length);
    heap.bytes(features, example.features.length).set(new Uint8Array(example.features.buffer));
    const activations = forward(floatingPoint(heap, weights, rounding), features, example);
    let gradient = activations[LAYERS.length - 1].output;
    const loss = differentiateLoss(heap, gradient, example);
    const skipped = new Map<number, FeatureMap>();
    for (let i = LAYERS.length - 1; i >= 0; i--) {
      const [{ side, skip }, { input, output }] = [LAYERS[i], activations[i]];
      const extra = skipped.get(i);
      if (extra) addEnlarged(gradient.address, extra.address, 0, gradient.address);
      if (i + 1 < LAYERS.length) {
        gate(output.address, gradient.address, LEAK);
        rounding?.gate(output, gradient, i, 'outputs');
      }
      correlate(
        convolutionOf(heap, shapeOf(input, side, gradient)),
        weightsAt(sums, WEIGHTS[i]),
        biasesAt(sums, WEIGHTS[i]),
      );
      if (i > 0) gradient = inputGradient(heap, input, side, gradient, reversed[i]);
      if (skip === undefined) continue;
      rounding?.gate(input, gradient, i, 'inputs');
      skipped.set(skip, gradient);
      const coarse = createMap(heap, activations[i - 1].output, gradient.channels);
      sumBlocks(gradient.address, coarse.address);
      gradient = coarse;
    }
    return loss;
  });
}

// Muon (Jordan and others) for the inner layers' weights, and Adam for the biases and the last layer.
import { WEIGHT_COUNT, WEIGHTS } from '../../worker/detect/network/layers';
import { convolutionOf, networkKernels, shapeOf, type FeatureMap } from '../../worker/detect/network/maps';
import { addressOf, NULL, type Address } from '../../worker/kernels/simd/address';
import type { Heap } from '../../worker/kernels/simd/heap';
import { lerp } from '../../worker/sample/noise';
import type { Chance } from '../ageing/chance';

const MOMENTUM = 0.92;
const VARIANCE_MEMORY = 0.99;
const ADAM_SHARE = 0.4;
const WEIGHT_DECAY = 0.02;
/** Muon's quintic, which takes every singular value to about 1 in five steps. */
const [LINEAR, CUBIC, QUINTIC] = [3.4445, -4.775, 2.0315];

function normOf(values: Float32Array): number {
  let sum = 1e-20;
  for (let i = 0; i < values.length; i++) sum += values[i] ** 2;
  return Math.sqrt(sum);
}

/** A matrix as one row of pixels, so that the network's kernels multiply it. */
const asMap = (matrix: Float32Array, channels: number): FeatureMap => ({
  address: NULL,
  origin: addressOf(matrix),
  width: matrix.length / channels,
  height: 1,
  stride: 0,
  channels,
});

/** The Newton–Schulz iteration, in place. */
function orthogonalise(heap: Heap, matrix: Float32Array, columns: number): void {
  const { convolve, correlate } = networkKernels(heap);
  const [gram, factor, product] = [columns ** 2, columns ** 2, matrix.length].map((count) =>
    heap.floats(heap.temporary(4 * count), count),
  );
  const shape = (input: Float32Array, output: Float32Array): Address =>
    convolutionOf(heap, shapeOf(asMap(input, columns), 1, asMap(output, columns)));
  const norm = normOf(matrix);
  for (let i = 0; i < matrix.length; i++) matrix[i] /= norm;
  for (let step = 0; step < 5; step++) {
    correlate(shape(matrix, matrix), addressOf(gram.fill(0)), NULL);
    convolve(shape(gram, factor), addressOf(gram), NULL, 1);
    for (let i = 0; i < factor.length; i++)
      factor[i] = QUINTIC * factor[i] + CUBIC * gram[i] + (i % (columns + 1) === 0 ? LINEAR : 0);
    convolve(shape(matrix, product), addressOf(factor), NULL, 1);
    heap.copy(addressOf(matrix), addressOf(product), matrix.byteLength);
  }
}

export class Optimiser {
  private readonly momentum = new Float32Array(WEIGHT_COUNT);
  private readonly variance = new Float32Array(WEIGHT_COUNT);

  constructor(
    private readonly heap: Heap,
    private readonly weights: Float32Array,
  ) {}

  /** `rate` is about the size of the change to each weight. The gradient is overwritten. */
  step(gradient: Float32Array, rate: number): void {
    const { heap, weights, momentum, variance } = this;
    // One batch with a huge blotch in it must not outweigh all the recent ones.
    const norm = normOf(gradient) ** 0.7;
    WEIGHTS.forEach(({ start, inputs, channels }, layer) => {
      const inner = layer + 1 < WEIGHTS.length ? start + inputs * channels : start;
      for (let i = start; i < start + (inputs + 1) * channels; i++) {
        const own = gradient[i] / norm;
        momentum[i] = lerp(own, momentum[i], MOMENTUM);
        variance[i] = lerp(own * own, variance[i], VARIANCE_MEMORY);
        if (i < inner) gradient[i] = lerp(own, momentum[i], MOMENTUM);
        else weights[i] -= (ADAM_SHARE * rate * momentum[i]) / Math.sqrt(variance[i] + 1e-12);
      }
      if (inner === start) return;
      heap.scope(() => orthogonalise(heap, gradient.subarray(start, inner), channels));
      const size = 0.2 * Math.sqrt(inputs);
      for (let i = start; i < inner; i++)
        weights[i] -= rate * (size * gradient[i] + WEIGHT_DECAY * weights[i]);
    });
  }
}

/** He's initialisation. Damage is rare, so the outputs start low. */
export function initialise(weights: Float32Array, chance: Chance): void {
  for (const { start, inputs, channels } of WEIGHTS) {
    for (let i = start; i < start + inputs * channels; i++)
      weights[i] = chance.normal(Math.sqrt(1.5 / inputs));
    weights.fill(0, start + inputs * channels, start + (inputs + 1) * channels);
  }
  weights.fill(-3, -WEIGHTS[WEIGHTS.length - 1].channels);
}

// Quantisation-aware training (Jacob and others): values are rounded as the search rounds them, and gradients pass straight through.
import { LAYERS } from '../../worker/detect/network/layers';
import { networkKernels, type FeatureMap } from '../../worker/detect/network/maps';
import { stepsOf, TOP, ZERO } from '../../worker/detect/network/quantised';
import type { Ranges } from '../../worker/detect/network/weights';
import { addressOf, type Address } from '../../worker/kernels/simd/address';
import type { Heap } from '../../worker/kernels/simd/heap';

export class Rounding {
  private readonly steps: Record<keyof Ranges, Address>[];

  constructor(
    private readonly heap: Heap,
    ranges: Ranges[],
  ) {
    const stored = (own: number[]): Address => {
      const steps = heap.floats(heap.allocate(4 * own.length), own.length);
      steps.set(stepsOf(own));
      return addressOf(steps);
    };
    this.steps = ranges.map(({ inputs, outputs }) => ({
      inputs: stored(inputs),
      outputs: stored(outputs),
    }));
  }

  /** The log-odds are left as they are. */
  round(map: FeatureMap, layer: number, side: keyof Ranges): void {
    if (layer + 1 < LAYERS.length)
      networkKernels(this.heap).roundValues(map.address, this.steps[layer][side], -ZERO, TOP - ZERO);
  }

  /** No gradient passes a value that was clipped. */
  gate(map: FeatureMap, gradient: FeatureMap, layer: number, side: keyof Ranges): void {
    networkKernels(this.heap).gateClipped(
      map.address,
      gradient.address,
      this.steps[layer][side],
      TOP - ZERO - 0.5,
    );
  }
}

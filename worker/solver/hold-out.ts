import type { Heap } from '../kernels/simd/heap';
import type { Allocate } from '../kernels/tensor';
import type { Completion } from './completion';
import { countObserved } from './packing';
import type { Planes } from './problem';

const LARGEST_SHARE = 0.1;
/** More than this many pixels would cost time and tell nothing new. */
const ENOUGH = 50_000;
const GOLDEN_RATIO = (Math.sqrt(5) - 1) / 2;

/**
 * Observed pixels that lie under a shifted copy of the damage, thinned evenly if they are too many. So solid holes
 * are tested with solid holes, and scattered ones with scattered ones.
 */
function chooseHidden(heap: Heap, planes: Planes): number[] {
  const { rows, columns, slices } = planes;
  const observed = heap.bytes(planes.observed, rows * columns * slices);
  const shift = Math.floor(0.43 * rows) * columns + Math.floor(0.37 * columns);
  const candidates: number[] = [];
  for (let at = 0; at < observed.length; at++) {
    if (observed[at] && !observed[(at + shift) % observed.length]) candidates.push(at);
  }
  const limit = LARGEST_SHARE * countObserved(heap, planes);
  if (candidates.length <= limit) return candidates;
  const share = Math.min(limit, ENOUGH) / candidates.length;
  return candidates.filter((_, index) => ((index + 1) * GOLDEN_RATIO) % 1 < share);
}

/** A copy of a problem with some observed pixels hidden, on which the true error of a completion can be measured. */
export class HoldOut {
  readonly planes: Planes;
  private readonly hidden: number[];
  private readonly truth: Float32Array;
  private readonly guess: Float32Array;

  constructor(heap: Heap, allocate: Allocate, original: Planes) {
    const count = original.rows * original.columns * original.slices;
    this.planes = { ...original, values: allocate(12 * count), observed: allocate(count) };
    this.hidden = chooseHidden(heap, original);
    this.truth = heap.floats(original.values, 3 * count);
    this.guess = heap.floats(this.planes.values, 3 * count);
    this.guess.set(this.truth);
    const observed = heap.bytes(this.planes.observed, count);
    observed.set(heap.bytes(original.observed, count));
    for (const at of this.hidden) observed[at] = 0;
  }

  get isEmpty(): boolean {
    return this.hidden.length === 0;
  }

  errorOfGuess(): number {
    const pixels = this.planes.rows * this.planes.columns;
    return this.errorOf({
      valueAt: (slice, pixel, channel) => this.guess[(3 * slice + channel) * pixels + pixel],
    });
  }

  /** The sum of squared errors on the hidden pixels. */
  errorOf(completion: Pick<Completion, 'valueAt'>): number {
    const pixels = this.planes.rows * this.planes.columns;
    let sum = 0;
    for (const at of this.hidden) {
      const [slice, pixel] = [Math.floor(at / pixels), at % pixels];
      for (let channel = 0; channel < 3; channel++) {
        const truth = this.truth[(3 * slice + channel) * pixels + pixel];
        sum += (completion.valueAt(slice, pixel, channel) - truth) ** 2;
      }
    }
    return sum;
  }
}

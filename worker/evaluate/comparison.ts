import type { Size } from '../../common/geometry';
import type { Runs } from '../../common/masks/runs';
import type { Evaluation, Quality } from '../../common/reports';
import { addressOf, type Address } from '../kernels/simd/address';
import { Heap } from '../kernels/simd/heap';
import { kernelModule } from '../kernels/simd/modules';

const qualityOf = kernelModule('quality');

const [RADIUS, SIGMA] = [5, 1.5];

/** Sums over the samples of a region. */
class Tally {
  samples = 0;
  private errors = 0;
  private signal = 0;
  private similarity = 0;
  private windows = 0;

  addErrors(result: Float32Array, truth: Float32Array, from: number, count: number): void {
    let [errors, signal] = [0, 0];
    for (let at = from; at < from + count; at++) {
      errors += (result[at] - truth[at]) ** 2;
      signal += truth[at] ** 2;
    }
    this.errors += errors;
    this.signal += signal;
    this.samples += count;
  }

  addSimilarity(map: Float32Array, from: number, count: number): void {
    let sum = 0;
    for (let at = from; at < from + count; at++) sum += map[at];
    this.similarity += sum;
    this.windows += count;
  }

  get quality(): Quality {
    return {
      psnr: 10 * Math.log10(this.samples / this.errors),
      ssim: this.similarity / this.windows,
      rse: this.errors === 0 ? 0 : Math.sqrt(this.errors / this.signal),
    };
  }
}

/** Gathers PSNR, SSIM and RSE over frames. Fill `result` and `truth` with three planes from 0 to 1, then `add`. */
export class Comparison {
  readonly result: Float32Array;
  readonly truth: Float32Array;
  private readonly heap = new Heap();
  private readonly map: Float32Array;
  private readonly taps: Float32Array;
  private readonly work: Address;
  private readonly whole = new Tally();
  private readonly hole = new Tally();

  constructor(private readonly size: Size) {
    const { heap } = this;
    const floats = (count: number): Float32Array => heap.floats(heap.allocate(4 * count), count);
    const pixels = size.width * size.height;
    [this.result, this.truth, this.map] = [floats(3 * pixels), floats(3 * pixels), floats(pixels)];
    this.work = heap.allocate(16 * (2 * RADIUS + 2) * (size.width + 2 * RADIUS));
    const weights = Array.from({ length: 2 * RADIUS + 1 }, (_, tap) =>
      Math.exp(-0.5 * ((tap - RADIUS) / SIGMA) ** 2),
    );
    const total = weights.reduce((sum, weight) => sum + weight);
    this.taps = floats(weights.length);
    this.taps.set(weights.map((weight) => weight / total));
  }

  add(hole: Runs): void {
    const { width, height } = this.size;
    const { map, taps, work } = this;
    // As in scikit-image, windows that overhang the picture are left out, unless there are no others.
    const border = Math.min(width, height) > 2 * RADIUS ? RADIUS : 0;
    for (let start = 0; start < this.result.length; start += map.length) {
      const [result, truth] = [this.result.subarray(start), this.truth.subarray(start)];
      const planes = [addressOf(map), addressOf(result), addressOf(truth)] as const;
      qualityOf(this.heap).similarity(...planes, width, height, addressOf(taps), work);
      this.whole.addErrors(result, truth, 0, map.length);
      for (let y = border; y < height - border; y++)
        this.whole.addSimilarity(map, y * width + border, width - 2 * border);
      for (let run = 0; run < hole.length; run += 2) {
        this.hole.addErrors(result, truth, hole[run], hole[run + 1]);
        this.hole.addSimilarity(map, hole[run], hole[run + 1]);
      }
    }
  }

  get evaluation(): Evaluation {
    return { whole: this.whole.quality, hole: this.hole.samples > 0 ? this.hole.quality : undefined };
  }
}

// Exemplar-based inpainting (Criminisi, Pérez and Toyama): the hole is filled from its rim inwards with whole patches
// of the picture, first where an edge runs into it. Nothing is averaged, so the texture keeps its contrast.
import type { Size } from '../../../common/geometry';
import { Heap } from '../../kernels/simd/heap';
import { distanceTo } from '../../picture/distance';
import { integrate, type Steps } from '../../picture/poisson';
import { bitmapOf, complement } from '../../picture/raster';
import { mean } from '../../statistics';

/** A patch's radius, as a share of the hole's depth. */
const PATCH = 0.55;
/** A patch is compared at about this many pixels each way from its centre, and with at most this many others at first. */
const [SAMPLES, MOST_SOURCES] = [7, 4000];
/** What the smooth fill counts for where nothing else is known yet. */
const GUIDE = 0.05;
/** The share of a difference in mean colour that is forgiven, since blending takes it out. */
const FORGIVEN = 0.7;
/** The weight of a difference in roughness. Without it, smooth patches match everything best. */
const ROUGHNESS = 4.5;
const LANES = [0, 1, 2];

class Inpainting {
  /** 1 for the picture, less for what was filled from less, and 0 for what is still open. */
  private readonly confidence: Float32Array;
  private readonly roughness: Float32Array;
  /** How far each pixel is from the hole, or from the image's edge. */
  private readonly room: Float32Array;
  /** From each filled pixel to its source. */
  private readonly shifts: Int32Array;
  readonly sources: number[];
  private readonly step: number;

  constructor(
    heap: Heap,
    private readonly pixels: Float32Array,
    private readonly size: Size,
    private readonly radius: number,
  ) {
    const { width, height } = size;
    const hole = bitmapOf(size, (at) => pixels[4 * at + 3] === 0);
    this.shifts = new Int32Array(hole.length);
    this.step = Math.ceil(radius / SAMPLES);
    this.confidence = new Float32Array(complement(hole));
    this.roughness = new Float32Array(hole.length);
    this.room = distanceTo(heap, hole, size);
    for (let y = 0, at = 0; y < height; y++) {
      for (let x = 0; x < width; x++, at++) {
        this.roughness[at] = Math.sqrt(
          this.slopeAt(at, this.step) ** 2 + this.slopeAt(at, this.step * width) ** 2,
        );
        this.room[at] = Math.min(this.room[at] / Math.SQRT2, x + 1, y + 1, width - x, height - y);
      }
    }
    const stride = Math.ceil(Math.sqrt(hole.length / MOST_SOURCES));
    this.sources = [...hole.keys()].filter(
      (at) =>
        this.room[at] > radius + 1 && (at % width) % stride === 0 && Math.floor(at / width) % stride === 0,
    );
  }

  fill(): void {
    const { confidence, size } = this;
    const priorities = new Map<number, number>();
    const { width } = size;
    const review = (at: number): void => {
      const isFront =
        confidence[at] === 0 &&
        (confidence[at - 1] > 0 ||
          confidence[at + 1] > 0 ||
          confidence[at - width] > 0 ||
          confidence[at + width] > 0);
      if (isFront) priorities.set(at, this.priorityOf(at));
      else priorities.delete(at);
    };
    for (let at = confidence.indexOf(0); at >= 0; at = confidence.indexOf(0, at + 1)) review(at);
    while (priorities.size > 0) {
      const [next] = [...priorities].reduce((best, one) => (one[1] > best[1] ? one : best));
      this.paste(next, this.bestSource(next));
      for (const at of this.patchAt(next, this.radius + 2, 1)) review(at);
    }
    this.blend();
  }

  private patchAt(centre: number, radius = this.radius, step = this.step): number[] {
    const { width, height } = this.size;
    const [x, y] = [centre % width, Math.floor(centre / width)];
    const patch: number[] = [];
    for (let row = Math.max(0, y - radius); row <= Math.min(height - 1, y + radius); row += step) {
      for (let column = Math.max(0, x - radius); column <= Math.min(width - 1, x + radius); column += step)
        patch.push(row * width + column);
    }
    return patch;
  }

  private slopeAt(at: number, step: number): number {
    const { pixels, confidence } = this;
    const isInside = at >= step && at + step < confidence.length;
    return isInside && confidence[at - step] > 0 && confidence[at + step] > 0
      ? pixels[4 * (at + step)] - pixels[4 * (at - step)]
      : 0;
  }

  /** How much of a patch is known, times how strong its edges are. */
  private priorityOf(centre: number): number {
    const patch = this.patchAt(centre, this.radius, 2 * this.step);
    let [known, edge] = [0, 0];
    for (const at of patch) {
      known += this.confidence[at];
      if (this.confidence[at] > 0) edge = Math.max(edge, this.roughness[at]);
    }
    return (known / patch.length) ** 2 * (edge + 0.1);
  }

  private bestSource(centre: number): number {
    const { pixels, confidence, roughness } = this;
    const patch = Int32Array.from(this.patchAt(centre));
    const weights = Float32Array.from(patch, (at) => (confidence[at] > 0 ? 1 : GUIDE));
    const total = weights.reduce((sum, weight) => sum + weight);
    const known = patch.filter((at) => confidence[at] > 0);
    const wanted = known.reduce((sum, at) => sum + roughness[at], 0) / Math.max(1, known.length);

    let [best, least] = [this.sources[0], Infinity];
    const consider = (source: number): void => {
      const shift = source - centre;
      let [squares, a, b, c, rough, open] = [0, 0, 0, 0, 0, 0];
      for (let i = 0; i < patch.length; i++) {
        const p = 4 * patch[i];
        const q = p + 4 * shift;
        const da = pixels[p] - pixels[q];
        const db = pixels[p + 1] - pixels[q + 1];
        const dc = pixels[p + 2] - pixels[q + 2];
        squares += weights[i] * (da * da + db * db + dc * dc);
        // Not even the most that can be forgiven would save it.
        if ((1 - FORGIVEN) * squares > least * total) return;
        a += weights[i] * da;
        b += weights[i] * db;
        c += weights[i] * dc;
        if (weights[i] < 1) {
          rough += roughness[patch[i] + shift];
          open++;
        }
      }
      const mismatch = (squares - (FORGIVEN * (a * a + b * b + c * c)) / total) / total;
      const cost = mismatch + ROUGHNESS * (open > 0 ? rough / open - wanted : 0) ** 2;
      if (cost < least) [best, least] = [source, cost];
    };
    this.sources.forEach(consider);
    const stride = Math.ceil(Math.sqrt(confidence.length / MOST_SOURCES));
    for (const near of this.patchAt(best, stride, 1)) if (this.room[near] > this.radius + 1) consider(near);
    return best;
  }

  private paste(centre: number, source: number): void {
    const { pixels, confidence, roughness } = this;
    const patch = this.patchAt(centre, this.radius, 1);
    const sureness = Math.max(1e-6, mean(patch.map((at) => confidence[at])));
    const shift = source - centre;
    const offsets = [0, 0, 0];
    for (const at of patch) {
      for (let lane = 0; lane < 3; lane++)
        offsets[lane] +=
          (FORGIVEN * (pixels[4 * at + lane] - pixels[4 * (at + shift) + lane])) / patch.length;
    }
    for (const at of patch) {
      if (confidence[at] > 0) continue;
      for (let lane = 0; lane < 3; lane++)
        pixels[4 * at + lane] = pixels[4 * (at + shift) + lane] + offsets[lane];
      pixels[4 * at + 3] = 1;
      roughness[at] = roughness[at + shift];
      confidence[at] = sureness;
      this.shifts[at] = shift;
    }
  }

  /** The step from each pixel to the one `to` farther, as the sources of the two have it. */
  private sourceSteps(values: Float32Array, to: number): Float32Array {
    const { shifts } = this;
    const steps = new Float32Array(values.length);
    for (let at = 0; at + to < values.length; at++) {
      const own = at + (shifts[at] || shifts[at + to]);
      const other = at + (shifts[at + to] || shifts[at]);
      if (own !== at) steps[at] = (values[own + to] - values[own] + values[other + to] - values[other]) / 2;
    }
    return steps;
  }

  /** Poisson blending: each pixel keeps the steps that it had at its source, so that patches meet without a seam. */
  private blend(): void {
    const { pixels, shifts, size } = this;
    const free = bitmapOf(size, (at) => shifts[at] !== 0);
    const even = new Float32Array(free.length).fill(1);
    for (const lane of LANES) {
      const values = new Float32Array(free.length);
      for (let at = 0; at < values.length; at++) values[at] = pixels[4 * at + lane];
      const steps: Steps = [this.sourceSteps(values, 1), this.sourceSteps(values, size.width)];
      integrate({ size, steps, weights: [even, even], free }, values);
      for (let at = 0; at < values.length; at++) pixels[4 * at + lane] = values[at];
    }
  }
}

/**
 * Replaces the smooth fill of an image's unknown pixels, which reach `depth` pixels in, with patches from its known
 * ones. Returns whether it had any to take.
 */
export function synthesise(heap: Heap, pixels: Float32Array, size: Size, depth: number): boolean {
  for (let radius = Math.max(4, Math.round(PATCH * depth)); radius >= 2; radius >>= 1) {
    const inpainting = new Inpainting(heap, pixels, size, radius);
    if (inpainting.sources.length < 20) continue;
    inpainting.fill();
    return true;
  }
  return false;
}

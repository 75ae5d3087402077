import type { PixelLayout } from '../../../common/clip';
import { clippedBox, grownBox } from '../../../common/geometry';
import { countPixels, forEachSpan, type Runs } from '../../../common/masks/runs';
import { bytesPerSample, colourPlanes, planesOf } from '../../picture/frame';
import { patchBytes, type Patch } from '../../picture/patch';
import type { Site } from '../../picture/sites';
import { damagedSamples, widenToChroma } from '../../picture/subsampling';

/** Sites fade into each other over this many pixels on each side of their cores' edges. */
const FEATHER = 4;

function ramp(at: number, start: number, length: number): number {
  return Math.min(1, (Math.min(at - start, start + length - 1 - at) + FEATHER + 0.5) / (2 * FEATHER));
}

/** Blends the sites of one frame into its patch. */
export class Composition {
  /** Every pixel that goes into a sample of the patch. */
  readonly unknown: Runs;
  /** For each row, triples of x, length and the place of the first pixel in `sums`. */
  private readonly rows: number[][];
  /** For each unknown pixel, three weighted samples and the weight. */
  private readonly sums: Float32Array;

  constructor(
    private readonly layout: PixelLayout,
    private readonly damage: Runs,
  ) {
    this.unknown = widenToChroma(damage, layout);
    this.sums = new Float32Array(4 * countPixels(this.unknown));
    this.rows = Array.from({ length: layout.height }, () => []);
    let place = 0;
    forEachSpan(this.unknown, layout.width, (y, x, length) => {
      this.rows[y].push(x, length, place);
      place += length;
    });
  }

  /** `samples` has four floats for each pixel of the site's box. Add sites in a fixed order: sums depend on it. */
  add({ core, box }: Site, samples: Float32Array): void {
    const { sums } = this;
    const reach = clippedBox(grownBox(core, FEATHER), this.layout);
    for (let y = reach.y; y < reach.y + reach.height; y++) {
      const spans = this.rows[y];
      const share = ramp(y, core.y, core.height);
      for (let i = 0; i < spans.length && spans[i] < reach.x + reach.width; i += 3) {
        const end = Math.min(spans[i] + spans[i + 1], reach.x + reach.width);
        for (let x = Math.max(spans[i], reach.x); x < end; x++) {
          const weight = ramp(x, core.x, core.width) * share;
          const from = 4 * ((y - box.y) * box.width + x - box.x);
          const to = 4 * (spans[i + 2] + x - spans[i]);
          for (let lane = 0; lane < 3; lane++) sums[to + lane] += weight * samples[from + lane];
          sums[to + 3] += weight;
        }
      }
    }
  }

  toPatch(): Patch {
    const { layout, damage, sums } = this;
    const patch = new Uint8Array(patchBytes(layout, damage));
    const samples = bytesPerSample(layout) === 2 ? new Uint16Array(patch.buffer) : patch;
    const peak = 2 ** layout.bits - 1;
    const totals = new Float64Array(layout.width);
    let next = 0;
    for (const [lane, plane] of planesOf(layout).slice(0, colourPlanes(layout)).entries()) {
      const { shiftX, shiftY } = plane;
      forEachSpan(damagedSamples(damage, layout, plane), plane.width, (row, first, length) => {
        const left = first << shiftX;
        const width = Math.min(length << shiftX, layout.width - left);
        const height = Math.min(1 << shiftY, layout.height - (row << shiftY));
        for (let y = 0; y < height; y++) {
          const start = 4 * this.placeOf(left, (row << shiftY) + y);
          for (let x = 0; x < width; x++)
            totals[x >> shiftX] += sums[start + 4 * x + lane] / sums[start + 4 * x + 3];
        }
        for (let i = 0; i < length; i++) {
          const count = height * Math.min(1 << shiftX, width - (i << shiftX));
          samples[next++] = Math.min(peak, Math.max(0, Math.round(totals[i] / count)));
          totals[i] = 0;
        }
      });
    }
    return patch;
  }

  /** Of an unknown pixel. */
  private placeOf(x: number, y: number): number {
    const spans = this.rows[y];
    let i = 0;
    while (spans[i] + spans[i + 1] <= x) i += 3;
    return spans[i + 2] + x - spans[i];
  }
}

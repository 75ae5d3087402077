import type { PixelLayout } from '../../../common/clip';
import { clippedBox, grownBox, type Box } from '../../../common/geometry';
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
  private readonly rows = new Map<number, number[]>();
  /** For each unknown pixel, three weighted samples and the weight. */
  private readonly sums: Float32Array;

  constructor(
    private readonly layout: PixelLayout,
    private readonly damage: Runs,
  ) {
    this.unknown = widenToChroma(damage, layout);
    this.sums = new Float32Array(4 * countPixels(this.unknown));
    let place = 0;
    forEachSpan(this.unknown, layout.width, (y, x, length) => {
      if (!this.rows.get(y)?.push(x, length, place)) this.rows.set(y, [x, length, place]);
      place += length;
    });
  }

  /** `samples` has four floats for each pixel of the site's box. Add sites in a fixed order: sums depend on it. */
  add({ core, box }: Site, samples: Float32Array): void {
    const { sums } = this;
    this.forEachPixel(clippedBox(grownBox(core, FEATHER), this.layout), (x, y, place) => {
      const weight = ramp(x, core.x, core.width) * ramp(y, core.y, core.height);
      const at = 4 * ((y - box.y) * box.width + x - box.x);
      for (let lane = 0; lane < 3; lane++) sums[4 * place + lane] += weight * samples[at + lane];
      sums[4 * place + 3] += weight;
    });
  }

  toPatch(): Patch {
    const { layout, damage, sums } = this;
    const patch = new Uint8Array(patchBytes(layout, damage));
    const samples = bytesPerSample(layout) === 2 ? new Uint16Array(patch.buffer) : patch;
    const peak = 2 ** layout.bits - 1;
    let next = 0;
    for (const [lane, plane] of planesOf(layout).slice(0, colourPlanes(layout)).entries()) {
      const { shiftX, shiftY } = plane;
      forEachSpan(damagedSamples(damage, layout, plane), plane.width, (row, first, length) => {
        const [totals, counts] = [new Array<number>(length).fill(0), new Array<number>(length).fill(0)];
        const covered = {
          x: first << shiftX,
          y: row << shiftY,
          width: length << shiftX,
          height: 1 << shiftY,
        };
        this.forEachPixel(covered, (x, _, place) => {
          totals[(x >> shiftX) - first] += sums[4 * place + lane] / sums[4 * place + 3];
          counts[(x >> shiftX) - first]++;
        });
        for (let i = 0; i < length; i++)
          samples[next++] = Math.min(peak, Math.max(0, Math.round(totals[i] / counts[i])));
      });
    }
    return patch;
  }

  private forEachPixel(box: Box, visit: (x: number, y: number, place: number) => void): void {
    for (let y = box.y; y < box.y + box.height; y++) {
      const spans = this.rows.get(y) ?? [];
      for (let i = 0; i < spans.length && spans[i] < box.x + box.width; i += 3) {
        const end = Math.min(spans[i] + spans[i + 1], box.x + box.width);
        for (let x = Math.max(spans[i], box.x); x < end; x++) visit(x, y, spans[i + 2] + x - spans[i]);
      }
    }
  }
}

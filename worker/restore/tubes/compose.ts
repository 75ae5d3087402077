import type { PixelLayout } from '../../../common/clip';
import { clippedBox, grownBox } from '../../../common/geometry';
import { countPixels, forEachSpan, type Runs } from '../../../common/masks/runs';
import { advanced, type Address } from '../../kernels/simd/address';
import { Heap } from '../../kernels/simd/heap';
import type { Allocate } from '../../kernels/tensor';
import { bytesPerSample, colourPlanes, planesOf } from '../../picture/frame';
import { pictureKernels } from '../../picture/kernels';
import { patchBytes, type Patch } from '../../picture/patch';
import type { Site } from '../../picture/sites';
import { damagedSamples, widenToChroma } from '../../picture/subsampling';

/** Sites fade into each other over this many pixels on each side of their cores' edges. */
const FEATHER = 4;

const SLOPE = 1 / (2 * FEATHER);

/** The weight of a pixel that lies so far inside an edge of a core, if that is under 1. */
const ramp = (inside: number): number => SLOPE * (inside + FEATHER + 0.5);

/** Blends the sites of one frame into its patch. */
export class Composition {
  /** Every pixel that goes into a sample of the patch. */
  readonly unknown: Runs;
  /** For each row that has any, triples of x, length and the place of the first pixel in `sums`. */
  private readonly rows: number[][];
  /** See assembly/picture/compose.ts. */
  private readonly sums: Address;

  constructor(
    private readonly heap: Heap,
    allocate: Allocate,
    private readonly layout: PixelLayout,
    private readonly damage: Runs,
  ) {
    this.unknown = widenToChroma(damage, layout);
    const bytes = 16 * countPixels(this.unknown);
    this.sums = heap.fill(allocate(bytes), bytes);
    this.rows = new Array(layout.height);
    let place = 0;
    forEachSpan(this.unknown, layout.width, (y, x, length) => {
      (this.rows[y] ??= []).push(x, length, place);
      place += length;
    });
  }

  /** `samples` has a vector for each pixel of the site's box. Add sites in a fixed order: sums depend on it. */
  add(site: Site, samples: Float32Array): void {
    this.heap.scope(() => this.addFrom(site, this.heap.temporaryFloats(samples)));
  }

  private addFrom({ core, box }: Site, samples: Address): void {
    const { addSpan } = pictureKernels(this.heap);
    const reach = clippedBox(grownBox(core, FEATHER), this.layout);
    for (let y = reach.y; y < reach.y + reach.height; y++) {
      const spans = this.rows[y] ?? [];
      const share = Math.min(1, ramp(y - core.y), ramp(core.y + core.height - 1 - y));
      for (let i = 0; i < spans.length && spans[i] < reach.x + reach.width; i += 3) {
        if (spans[i] + spans[i + 1] <= reach.x) continue;
        const x = Math.max(spans[i], reach.x);
        const count = Math.min(spans[i] + spans[i + 1], reach.x + reach.width) - x;
        const from = advanced(samples, 16 * ((y - box.y) * box.width + x - box.x));
        const to = advanced(this.sums, 16 * (spans[i + 2] + x - spans[i]));
        addSpan(from, count, share, ramp(x - core.x), ramp(core.x + core.width - 1 - x), SLOPE, to);
      }
    }
  }

  toPatch(): Patch {
    const { heap, layout, damage, sums } = this;
    const { addMeans, storeSamples } = pictureKernels(heap);
    const bytes = patchBytes(layout, damage);
    return heap.scope(() => {
      const patch = heap.temporary(bytes);
      const totals = heap.fill(heap.temporary(16 * layout.width), 16 * layout.width);
      let next = patch;
      for (const [lane, plane] of planesOf(layout).slice(0, colourPlanes(layout)).entries()) {
        const { shiftX, shiftY } = plane;
        forEachSpan(damagedSamples(damage, layout, plane), plane.width, (row, first, length) => {
          const left = first << shiftX;
          const width = Math.min(length << shiftX, layout.width - left);
          for (let y = row << shiftY; y < (row + 1) << shiftY && y < layout.height; y++)
            addMeans(advanced(sums, 16 * this.placeOf(left, y)), width, shiftX, totals);
          storeSamples(totals, length, lane, layout.bits, next);
          next = advanced(next, length * bytesPerSample(layout));
        });
      }
      return heap.bytes(patch, bytes).slice();
    });
  }

  /** Of an unknown pixel. */
  private placeOf(x: number, y: number): number {
    const spans = this.rows[y];
    let i = 0;
    while (spans[i] + spans[i + 1] <= x) i += 3;
    return spans[i + 2] + x - spans[i];
  }
}

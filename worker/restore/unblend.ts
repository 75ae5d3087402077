import type { PixelLayout } from '../../common/clip';
import { boundsOf } from '../../common/masks/bounds';
import { forEachSpan, type Runs } from '../../common/masks/runs';
import { clamp } from '../../common/numbers';
import { Heap } from '../kernels/simd/heap';
import { colourPlanes, frameBytes, planesOf, samplesOf, type Frame } from '../picture/frame';
import { pictureKernels } from '../picture/kernels';
import { applyPatch, cutPatch, type Patch } from '../picture/patch';
import { damagedSamples } from '../picture/subsampling';
import { defineTask } from '../threads/task';

/** A scratch in one plane, with a row for each step along it. Values run from 0 to 1. */
interface Strip {
  breadth: number;
  stored: Float32Array;
  completed: Float32Array;
  /** 1 under the mask. */
  inside: Float32Array;
}

/** The picture under a scratch, which is temporary. `isLight` is false for a plane of chroma, where the scratch only adds. */
function unblendStrip(
  heap: Heap,
  { breadth, stored, completed, inside }: Strip,
  isLight: boolean,
): Float32Array {
  const { stripBytes, unblend } = pictureKernels(heap);
  const { length } = stored;
  const planes = heap.temporary(stripBytes(length));
  [completed, stored, inside].forEach((values, i) => heap.floats(planes, 3 * length).set(values, i * length));
  unblend(planes, breadth, length, isLight);
  return heap.floats(planes, length);
}

/** Corrects one scratch of a completed picture, in place. */
function unblendScratch(
  heap: Heap,
  completed: Frame,
  stored: Frame,
  layout: PixelLayout,
  scratch: Runs,
): void {
  const peak = 2 ** layout.bits - 1;
  const bounds = boundsOf(scratch, layout.width);
  const isUpright = !bounds || bounds.height >= bounds.width;
  planesOf(layout)
    .slice(0, colourPlanes(layout))
    .forEach((plane, index) => {
      const runs = damagedSamples(scratch, layout, plane);
      const box = boundsOf(runs, plane.width);
      if (!box) return;
      const breadth = isUpright ? box.width : box.height;
      const forEachSample = (visit: (inPlane: number, inStrip: number) => void): void =>
        forEachSpan(runs, plane.width, (y, first, length) => {
          for (let x = first; x < first + length; x++)
            visit(
              y * plane.width + x,
              isUpright ? (y - box.y) * breadth + x - box.x : (x - box.x) * breadth + y - box.y,
            );
        });
      const [before, after] = [stored, completed].map((frame) => samplesOf(frame, layout, plane));
      const floats = (): Float32Array => new Float32Array(box.width * box.height);
      const strip = { breadth, stored: floats(), completed: floats(), inside: floats() };
      forEachSample((at, i) => {
        strip.stored[i] = before[at] / peak;
        strip.completed[i] = after[at] / peak;
        strip.inside[i] = 1;
      });
      const picture = unblendStrip(heap, strip, index === 0 || layout.model === 'rgb');
      forEachSample((at, i) => (after[at] = clamp(Math.round(peak * picture[i]), 0, peak)));
    });
}

interface Order {
  layout: PixelLayout;
  /** The pixels that both patches hold. */
  written: Runs;
  stored: Patch;
  completed: Patch;
  scratches: Runs[];
}

export const unblendScratches = defineTask('restore.unblend', (heap, order: Order): Patch => {
  const { layout, written } = order;
  const [stored, completed] = [order.stored, order.completed].map((patch) => {
    const frame = heap.bytes(heap.temporary(frameBytes(layout)), frameBytes(layout));
    applyPatch(frame, layout, written, patch);
    return frame;
  });
  for (const scratch of order.scratches)
    heap.scope(() => unblendScratch(heap, completed, stored, layout, scratch));
  return cutPatch(completed, layout, written);
});

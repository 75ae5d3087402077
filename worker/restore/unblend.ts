// A faint scratch still holds the picture, so it is corrected rather than replaced. Its opacity is taken to be a
// profile across it times a strength along it. That averages out the errors of the completion, which it is fitted to.
import type { PixelLayout } from '../../common/clip';
import { boundsOf } from '../../common/masks/bounds';
import { forEachSpan, type Runs } from '../../common/masks/runs';
import { clamp } from '../../common/numbers';
import { colourPlanes, frameBytes, planesOf, samplesOf, type Frame } from '../picture/frame';
import { applyPatch, cutPatch, type Patch } from '../picture/patch';
import { damagedSamples } from '../picture/subsampling';
import { defineTask } from '../threads/task';

/** In samples: how far along a scratch its profile holds, and its strength, and the error that is left. */
const [PROFILE_REACH, STRENGTH_REACH, ERROR_REACH] = [24, 2, 5];
/** Past this opacity too little of the picture is left to recover. */
const DENSEST = 0.8;
/** Under this opacity, what is left is the completion's own error. Where it is denser, it may be this many times as large. */
const CLEAR = 0.06;
const TOLERANCE = 4;

/** A scratch in one plane, with a row for each step along it. Values run from 0 to 1. */
export interface Strip {
  breadth: number;
  stored: Float32Array;
  completed: Float32Array;
  /** 1 under the mask. */
  inside: Float32Array;
}

/** Exponential smoothing both ways along the strip, in place. */
function smoothed(values: Float32Array, breadth: number, reach: number): Float32Array {
  const keep = Math.exp(-1 / reach);
  for (let i = breadth; i < values.length; i++) values[i] += keep * values[i - breadth];
  for (let i = values.length - breadth - 1; i >= 0; i--) values[i] += keep * values[i + breadth];
  return values;
}

/** The local ratio of two sums along the strip. With `pooled`, the sums run across it too. */
function ratioAlong(
  strip: Strip,
  reach: number,
  pooled: boolean,
  above: (i: number) => number,
  below: (i: number) => number,
): (i: number) => number {
  const { breadth, inside } = strip;
  const pool = pooled ? breadth : 1;
  const [numerator, denominator] = [above, below].map((term) => {
    const sums = new Float32Array(inside.length / pool);
    for (let i = 0; i < inside.length; i++) if (inside[i]) sums[Math.floor(i / pool)] += term(i);
    return smoothed(sums, breadth / pool, reach);
  });
  return (i) => numerator[Math.floor(i / pool)] / (denominator[Math.floor(i / pool)] + 1e-9);
}

/** The picture under a scratch. `isLight` is false for a plane of chroma, where the scratch only adds. */
export function unblendStrip(strip: Strip, isLight: boolean): Float32Array {
  const { stored, completed } = strip;
  const excess = stored.map((value, i) => value - completed[i]);
  const colour = excess.reduce((sum, value) => sum + value * Math.abs(value), 0) > 0 ? 1 : 0;
  const room = completed.map((value) =>
    isLight ? Math.max(0.05, Math.abs(colour - value)) * (2 * colour - 1) : 1,
  );

  let [weights, opacity] = [excess.map(() => 1), excess];
  // The second round gives less weight to where the completion is far off.
  for (let round = 0; round < 2; round++) {
    const profileAt = ratioAlong(
      strip,
      PROFILE_REACH,
      false,
      (i) => weights[i] * excess[i] * room[i],
      (i) => weights[i] * room[i] ** 2,
    );
    const shape = room.map((value, i) => value * profileAt(i));
    const strengthAt = ratioAlong(
      strip,
      STRENGTH_REACH,
      true,
      (i) => weights[i] * (excess[i] * shape[i] + 1e-5),
      (i) => weights[i] * (shape[i] ** 2 + 1e-5),
    );
    const fitted = shape.map((_, i) => profileAt(i) * Math.max(0, strengthAt(i)));
    [opacity, weights] = [
      fitted,
      excess.map((value, i) => 1 / (1 + ((value - fitted[i] * room[i]) / 0.06) ** 2)),
    ];
  }

  // Wiener weights: what differs from the completion by more than that errs is the scratch's own roughness.
  const clearness = opacity.map((value) => 1 / (1 + (value / CLEAR) ** 4));
  const detail = excess.map(
    (value, i) => (value - opacity[i] * room[i]) / (isLight ? 1 - Math.min(DENSEST, opacity[i]) : 1),
  );
  const errorAt = ratioAlong(
    strip,
    ERROR_REACH,
    true,
    (i) => clearness[i] * detail[i] ** 2,
    (i) => clearness[i] + 0.02,
  );
  const energyAt = ratioAlong(
    strip,
    ERROR_REACH,
    false,
    (i) => detail[i] ** 2,
    () => 1,
  );
  return completed.map((value, i) => {
    const trust =
      clamp((DENSEST - opacity[i]) / 0.2, 0, 1) *
      Math.min(1, (TOLERANCE * errorAt(i)) / (energyAt(i) + 1e-9));
    return value + trust * detail[i];
  });
}

/** Corrects one scratch of a completed picture, in place. */
function unblendScratch(completed: Frame, stored: Frame, layout: PixelLayout, scratch: Runs): void {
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
      const picture = unblendStrip(strip, index === 0 || layout.model === 'rgb');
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
  for (const scratch of order.scratches) unblendScratch(completed, stored, layout, scratch);
  return cutPatch(completed, layout, written);
});

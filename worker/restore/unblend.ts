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
const [PROFILE_REACH, STRENGTH_REACH, ERROR_REACH] = [32, 4, 5];
const ROUNDS = 4;
/** A row whose completion is off by this much counts half. */
const FAR_OFF = 0.03;
/** The levels of a dark scratch and of a bright one. */
const [DARK, BRIGHT] = [0.05, 0.94];
/** Past this opacity too little of the picture is left to recover. */
const DENSEST = 0.85;
/** Under this opacity, what is left is the completion's own error. Where it is denser, it may be this many times as large. */
const CLEAR = 0.06;
const TOLERANCE = 5;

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

/** What is left of each row once it has been blurred. A scratch is sharp, and what a completion misses is mostly not. */
function sharpPart(values: Float32Array, breadth: number): Float32Array {
  return values.map((value, i) => {
    const column = i % breadth;
    const pair = (away: number): number =>
      (column >= away ? values[i - away] : 0) + (column + away < breadth ? values[i + away] : 0);
    return 0.66 * value - 0.24 * pair(1) - 0.09 * pair(2);
  });
}

/** Fits the profile and the strength in turn. `roomAt` is what a sample would gain at full opacity, by the opacity so far. */
function opacityOf(
  strip: Strip,
  excess: Float32Array,
  roomAt: (i: number, opacity: number) => number,
): Float32Array {
  const { breadth, inside } = strip;
  const sharpExcess = sharpPart(excess, breadth);
  const opacity = new Float32Array(excess.length).fill(1);
  const weights = new Float32Array(excess.length).fill(1);
  let strength = weights.slice();
  for (let round = 0; round < ROUNDS; round++) {
    const room = opacity.map((value, i) => roomAt(i, value));
    const gain = room.map((value, i) => value * strength[i]);
    const profileAt = ratioAlong(
      strip,
      PROFILE_REACH,
      false,
      (i) => weights[i] * excess[i] * gain[i],
      (i) => weights[i] * gain[i] ** 2,
    );
    const profile = inside.map((bit, i) => bit && profileAt(i));
    const shape = sharpPart(
      room.map((value, i) => value * profile[i]),
      breadth,
    );
    const strengthAt = ratioAlong(
      strip,
      STRENGTH_REACH,
      true,
      (i) => weights[i] * (sharpExcess[i] * shape[i] + 1e-5),
      (i) => weights[i] * (shape[i] ** 2 + 1e-5),
    );
    strength = profile.map((_, i) => Math.max(0, strengthAt(i)));
    for (let row = 0; row < excess.length; row += breadth) {
      let squares = 0;
      for (let i = row; i < row + breadth; i++) {
        opacity[i] = profile[i] * strength[i];
        squares += (excess[i] - opacity[i] * room[i]) ** 2;
      }
      weights.fill(1 / (1 + squares / breadth / FAR_OFF ** 2), row, row + breadth);
    }
  }
  return opacity;
}

/** The picture under a scratch. `isLight` is false for a plane of chroma, where the scratch only adds. */
export function unblendStrip(strip: Strip, isLight: boolean): Float32Array {
  const { stored, completed } = strip;
  const excess = stored.map((value, i) => value - completed[i]);
  const sign = excess.reduce((sum, value) => sum + value * Math.abs(value), 0) > 0 ? 1 : -1;
  const colour = sign > 0 ? BRIGHT : DARK;
  const under = (i: number, opacity: number): number => {
    const share = Math.min(DENSEST, opacity);
    return isLight ? (stored[i] - share * colour) / (1 - share) : stored[i] - opacity;
  };
  const opacity = opacityOf(strip, excess, (i, own) =>
    isLight ? sign * Math.max(0.05, Math.abs(colour - (own < DENSEST ? under(i, own) : completed[i]))) : 1,
  );

  // Wiener weights: what differs from the completion by more than that errs is the scratch's own roughness.
  const clearness = opacity.map((value) => 1 / (1 + (value / CLEAR) ** 4));
  const detail = opacity.map((value, i) => under(i, value) - completed[i]);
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

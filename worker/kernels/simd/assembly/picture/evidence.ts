// Inverse-variance weighting of aligned frames, with local statistics by normalised convolution (Knutsson and Westin).
import { mix } from '../shared/flow';
import { fourthsOf, multiplyAdd } from '../shared/lanes';
import { blur, TINY } from './blur';
import { colourSums, colourWith, dot, Image, lastLane, lastLanes, scaled, withLastLane } from './image';

/**
 * What other frames say of one pixel, in 64 bytes. The first three vectors are weighted sums, with the weight in the
 * last lane: of the colour, and of its step to the right and downwards. The fourth has the precision of each,
 * and the sum of the colour's squared weights.
 */
export const COLOUR = 0;
export const STEP_RIGHT = 16;
export const STEP_DOWN = 32;
export const PRECISION = 48;

export function evidenceAt(evidence: usize, offset: usize): usize {
  return evidence + 4 * offset;
}

/** How slowly the brightness offset and the mismatch of a view are forgotten, from one pixel to the next. */
const OFFSET_MEMORY: f32 = 0.55;
const MISMATCH_MEMORY: f32 = 0.62;
/** The share of a view's offset that is taken for flicker, and undone. */
const FLICKER: f32 = 0.8;
/** Far from any pixel that both know, a view's mismatch tends to this many times its doubt. */
const UNTESTED: f32 = 20;
const UNTESTED_WEIGHT: f32 = 1e-4;
/** What a guessed pixel counts for, beside a known one, when views are compared with an estimate. */
const GUESSED: f32 = 0.1;
/** The precisions at which evidence is half believed: over a smooth guess, and as a part of the picture. */
const FAINT: f32 = 20;
const FIRM: f32 = 300;

/** From 0 to 1: how far a pixel's evidence replaces a guess. */
export function presenceOf(record: usize): f32 {
  return load<f32>(record, PRECISION) / (load<f32>(record, PRECISION) + FAINT);
}

/** From 0 to 1: how far a pixel's evidence can stand for the picture. */
export function surenessOf(record: usize): f32 {
  return load<f32>(record, PRECISION) / (load<f32>(record, PRECISION) + FIRM);
}

/** The mean that one of the three sums stands for. */
export function meanOf(sum: v128): v128 {
  return scaled(sum, 1 / (lastLane(sum) + 1e-20));
}

/** Local sums over the pixels that both images know: of the difference, and of its square and its steps' squares. */
// prettier-ignore
function compare(target: Image, view: Image, differences: usize, squares: usize): void {
  const stride = target.stride, bytes = target.bytes, own = target.pixels, other = view.pixels;
  const tiny = f32x4.splat(TINY), one = f32x4.splat(1), zero = f32x4.splat(0);
  memory.fill(squares, 0, stride);
  for (let at: usize = 0; at < bytes; ) {
    let left = zero;
    for (const end = at + stride; at < end; at += 16) {
      const known = v128.load32_splat(own + at, 12);
      const heed = v128.bitselect(scaled(known, GUESSED), one, f32x4.lt(known, one));
      const both = f32x4.mul(heed, v128.load32_splat(other + at, 12));
      const difference = colourWith(f32x4.sub(v128.load(own + at), v128.load(other + at)), both);
      const above = v128.load(squares + at);
      const across = f32x4.sub(difference, left), acrossWeight = lastLanes(left);
      const down = f32x4.sub(difference, above), downWeight = lastLanes(above);
      const steps = multiplyAdd(f32x4.mul(across, across), acrossWeight, f32x4.mul(f32x4.mul(down, down), downWeight));
      const weights = f32x4.mul(f32x4.add(acrossWeight, downWeight), f32x4(1, 0, 0, 0));
      v128.store(differences + at, multiplyAdd(colourWith(difference, one), both, tiny));
      v128.store(squares + at, multiplyAdd(colourSums(f32x4.mul(difference, difference), steps, weights, weights), both, tiny));
      // The next row finds this difference in the place that it is about to overwrite.
      if (at + stride < bytes) v128.store(squares + at + stride, difference);
      left = difference;
    }
  }
  blur(target, differences, OFFSET_MEMORY);
  blur(target, squares, MISMATCH_MEMORY);
}

function add(sum: usize, value: v128, weight: v128): void {
  v128.store(sum, multiplyAdd(colourWith(value, f32x4.splat(1)), weight, v128.load(sum)));
}

/**
 * Adds an aligned view to the evidence, weighted by how well it matches the target, or an estimate of it, nearby.
 * `doubt` is a variance added to that mismatch. `scratch` is twice as large as the target.
 */
// prettier-ignore
export function weigh(target: Image, view: Image, doubt: f32, evidence: usize, scratch: usize): void {
  const stride = target.stride, bytes = target.bytes, pixels = view.pixels;
  const differences = scratch, squares = scratch + bytes;
  compare(target, view, differences, squares);
  const assumed = f32x4.splat(UNTESTED_WEIGHT * UNTESTED * doubt);
  for (let at: usize = 0; at < bytes; ) {
    for (const end = at + stride; at < end; at += 16) {
      const pixel = v128.load(pixels + at);
      if (load<i32>(pixels + at, 12) === 0) continue;
      const sums = v128.load(differences + at), energies = v128.load(squares + at);
      const shares = f32x4.div(f32x4.splat(1), f32x4.add(f32x4.shuffle(sums, energies, 3, 3, 7, 7), f32x4.splat(UNTESTED_WEIGHT)));
      const offset = f32x4.mul(sums, f32x4.shuffle(shares, shares, 0, 0, 0, 0));
      // The mean square is in the first lane, and that of the steps in the third.
      const means = f32x4.mul(f32x4.add(f32x4.shuffle(energies, energies, 0, 0, 1, 1), assumed), shares);
      const spread = f32x4.extract_lane(means, 0) - FLICKER * dot(offset, offset);
      const variance = f32x4.splat(abs(spread) + 0.5 * f32x4.extract_lane(means, 2) + doubt);
      const right = at + 16 < end ? v128.load(pixels + at, 16) : f32x4.splat(0);
      const below = end < bytes ? v128.load(pixels + at + stride) : f32x4.splat(0);
      const known = f32x4.pmin(lastLanes(pixel), fourthsOf(pixel, right, below, pixel));
      const precisions = f32x4.div(known, variance);
      const weights = f32x4.mul(precisions, f32x4.sqrt(precisions));

      const record = evidenceAt(evidence, at);
      add(record + COLOUR, multiplyAdd(offset, f32x4.splat(FLICKER), pixel), lastLanes(weights));
      add(record + STEP_RIGHT, f32x4.sub(right, pixel), f32x4.shuffle(weights, weights, 1, 1, 1, 1));
      add(record + STEP_DOWN, f32x4.sub(below, pixel), f32x4.shuffle(weights, weights, 2, 2, 2, 2));
      v128.store(record, f32x4.add(v128.load(record, PRECISION), colourWith(precisions, f32x4.mul(weights, weights))), PRECISION);
    }
  }
}

/** Starts the estimate: the target where it is known, and elsewhere the evidence, with how sure that is. */
export function startEstimate(target: Image, evidence: usize, estimate: Image): void {
  for (let at: usize = 0; at < target.bytes; at += 16) {
    let pixel = v128.load(target.pixels + at);
    if (lastLane(pixel) === 0) {
      const record = evidenceAt(evidence, at);
      const seen = meanOf(v128.load(record, COLOUR));
      pixel = withLastLane(mix(pixel, seen, presenceOf(record)), surenessOf(record));
    }
    v128.store(estimate.pixels + at, pixel);
  }
}

/** Raises the precision of all that a view shows to at least `least`. */
export function insist(target: Image, evidence: usize, least: f32): void {
  const floor = f32x4(least, least, least, 0);
  for (let at: usize = 0; at < target.bytes; at += 16) {
    const record = evidenceAt(evidence, at);
    const precision = v128.load(record, PRECISION);
    const isShown = f32x4.gt(precision, f32x4.splat(1));
    v128.store(record, f32x4.pmax(precision, v128.and(floor, isShown)), PRECISION);
  }
}

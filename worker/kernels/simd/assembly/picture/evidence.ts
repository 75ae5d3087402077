// Inverse-variance weighting of aligned frames, with local statistics by normalised convolution (Knutsson and Westin).
import { mix } from '../shared/flow';
import { multiplyAdd } from '../shared/lanes';
import { blur, TINY } from './blur';
import { dot, Image, lastLane, lesser, scaled, withLastLane } from './image';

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
function compare(target: Image, view: Image, differences: usize, squares: usize): void {
  const stride = target.stride;
  const tiny = f32x4.splat(TINY);
  for (let row = 0, at: usize = 0; row < target.height; row++) {
    let left = f32x4.splat(0);
    for (let column = 0; column < target.width; column++, at += 16) {
      const own = v128.load(target.pixels + at);
      const other = v128.load(view.pixels + at);
      const both = (lastLane(own) < 1 ? GUESSED * lastLane(own) : 1) * lastLane(other);
      const difference = withLastLane(f32x4.sub(own, other), both);
      const above = row > 0 ? v128.load(squares + at) : f32x4.splat(0);
      const across = f32x4.sub(difference, left);
      const down = f32x4.sub(difference, above);
      const acrossWeight = both * lastLane(left);
      const downWeight = both * lastLane(above);
      const steps = acrossWeight * dot(across, across) + downWeight * dot(down, down);
      v128.store(differences + at, multiplyAdd(withLastLane(difference, 1), f32x4.splat(both), tiny));
      v128.store(
        squares + at,
        f32x4.add(f32x4(both * dot(difference, difference), steps, acrossWeight + downWeight, 0), tiny),
      );
      // The next row finds this difference in the place that it is about to overwrite.
      if (row + 1 < target.height) v128.store(squares + at + stride, difference);
      left = difference;
    }
  }
  blur(target, differences, OFFSET_MEMORY);
  blur(target, squares, MISMATCH_MEMORY);
}

function add(sum: usize, value: v128, precision: f32): void {
  const weight = precision * sqrt(precision);
  v128.store(sum, multiplyAdd(withLastLane(value, 1), f32x4.splat(weight), v128.load(sum)));
}

/**
 * Adds an aligned view to the evidence, weighted by how well it matches the target, or an estimate of it, nearby.
 * `doubt` is a variance added to that mismatch. `scratch` is twice as large as the target.
 */
export function weigh(target: Image, view: Image, doubt: f32, evidence: usize, scratch: usize): void {
  const differences = scratch;
  const squares = scratch + target.bytes;
  const stride = target.stride;
  compare(target, view, differences, squares);

  const assumed = UNTESTED_WEIGHT * UNTESTED * doubt;
  for (let row = 0, at: usize = 0; row < target.height; row++) {
    for (let column = 0; column < target.width; column++, at += 16) {
      const pixel = v128.load(view.pixels + at);
      if (lastLane(pixel) === 0) continue;
      const sums = v128.load(differences + at);
      const share: f32 = 1 / (lastLane(sums) + UNTESTED_WEIGHT);
      const offset = scaled(sums, share);
      const spread = (load<f32>(squares + at) + assumed) * share - FLICKER * dot(offset, offset);
      const roughness =
        (load<f32>(squares + at, 4) + assumed) / (load<f32>(squares + at, 8) + UNTESTED_WEIGHT);
      const trust: f32 = 1 / (abs(spread) + roughness / 2 + doubt);

      const right = column + 1 < target.width ? v128.load(view.pixels + at, 16) : f32x4.splat(0);
      const below = row + 1 < target.height ? v128.load(view.pixels + at + stride) : f32x4.splat(0);
      const own = trust * lastLane(pixel);
      const rightward = trust * lesser(lastLane(pixel), lastLane(right));
      const downward = trust * lesser(lastLane(pixel), lastLane(below));
      const record = evidenceAt(evidence, at);
      add(record + COLOUR, multiplyAdd(offset, f32x4.splat(FLICKER), pixel), own);
      add(record + STEP_RIGHT, f32x4.sub(right, pixel), rightward);
      add(record + STEP_DOWN, f32x4.sub(below, pixel), downward);
      v128.store(
        record,
        f32x4.add(v128.load(record, PRECISION), f32x4(own, rightward, downward, own * own * own)),
        PRECISION,
      );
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

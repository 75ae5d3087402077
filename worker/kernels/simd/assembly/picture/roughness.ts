// Noise estimation from second differences (after Immerkær), made robust by a trimmed mean.
import { Image, lastLane, scaled } from './image';

/** About this many pixels of an image are looked at. */
const SAMPLES = 500;
/** The largest fifth of the differences is left out, as edges. */
const KEPT: f32 = 0.8;
/** The mean of what is kept of |x|, for a standard normal x. */
const KEPT_MEAN: f32 = 0.5586;

function isKnown(at: usize, step: usize): bool {
  const near = f32x4.pmin(v128.load(at - step), v128.load(at + step));
  const far = f32x4.pmin(v128.load(at - 2 * step), v128.load(at + 2 * step));
  return lastLane(f32x4.pmin(v128.load(at), f32x4.pmin(near, far))) > 0.9;
}

function secondDifference(at: usize, step: usize): v128 {
  return f32x4.sub(f32x4.add(v128.load(at - step), v128.load(at + step)), scaled(v128.load(at), 2));
}

/** Appends the size of the second difference at one place, if it is known there. Returns the list's new end. */
function sample(own: usize, other: usize, at: usize, step: usize, lag: usize, end: usize): usize {
  if (!isKnown(own + at, step) || (other && !isKnown(other + at, step))) return end;
  let difference = secondDifference(own + at, lag * step);
  if (other) difference = f32x4.sub(difference, secondDifference(other + at, lag * step));
  v128.store(end, f32x4.abs(difference));
  return end + 16;
}

/** The mean of each lane's values, each cut off at `limit`. */
function cappedMean(start: usize, end: usize, limit: v128): v128 {
  let sum = f32x4.splat(0);
  for (let at = start; at < end; at += 16) sum = f32x4.add(sum, f32x4.pmin(v128.load(at), limit));
  return scaled(sum, 16 / ((end - start) as f32));
}

/** The mean of the smaller values in each lane. Where they end is found by halving, so that nothing is sorted. */
function trimmedMean(start: usize, end: usize): v128 {
  const wanted = i32x4.splat((KEPT * (((end - start) >> 4) as f32)) as i32);
  let step = scaled(cappedMean(start, end, f32x4.splat(f32.MAX_VALUE)), 0.5 / (1 - KEPT));
  let limit = step;
  for (let round = 0; round < 9; round++) {
    let below = i32x4.splat(0);
    for (let at = start; at < end; at += 16) below = i32x4.sub(below, f32x4.le(v128.load(at), limit));
    step = scaled(step, 0.5);
    limit = f32x4.add(limit, v128.bitselect(step, f32x4.neg(step), i32x4.lt_s(below, wanted)));
  }
  const kept = f32x4.sub(cappedMean(start, end, limit), scaled(limit, 1 - KEPT));
  return f32x4.pmax(f32x4.splat(0), scaled(kept, 1 / KEPT));
}

/**
 * The variance, in each lane, of the second differences over `lag` pixels (1 or 2) of an image, less `other`
 * unless that is 0. Shading and flicker add nothing to it. It is left at the start of `scratch`, which is twice as
 * large as the image. Returns the number of places that it rests on.
 */
export function measureRoughness(image: Image, other: Image, lag: u32, scratch: usize): i32 {
  const rowStep = 1 + (image.width * image.height) / SAMPLES;
  const others: usize = changetype<usize>(other) ? other.pixels : 0;
  let end = scratch;
  for (let column = 2; column < image.width - 2; column++) {
    for (let row = 2 + (column % rowStep); row < image.height - 2; row += rowStep) {
      end = sample(image.pixels, others, image.offset(column, row), 16, lag, end);
      end = sample(image.pixels, others, image.offset(column, row), image.stride, lag, end);
    }
  }
  const deviation = end > scratch ? scaled(trimmedMean(scratch, end), 1 / KEPT_MEAN) : f32x4.splat(0);
  v128.store(scratch, f32x4.mul(deviation, deviation));
  return ((end - scratch) >> 4) as i32;
}

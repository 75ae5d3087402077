import { floatAt } from '../shared/lanes';
import { dot, Image, lastLane } from './image';

/** Sums over the pixels of a hole, or of its rim. */
@unmanaged
export class Tally {
  pixels: f32 = 0;
  /** Those that some view shows. */
  seen: f32 = 0;
  /** The squared steps of the estimate. */
  detail: f32 = 0;
  /** The squared difference from the nearest view. */
  mismatch: f32 = 0;
  doubt: f32 = 0;
}

const RIM = 2;

function squaredDistance(pixel: v128, at: usize): f32 {
  const difference = f32x4.sub(pixel, v128.load(at));
  return dot(difference, difference);
}

function isHole(at: usize): bool {
  return load<f32>(at, 12) === 0;
}

/** `views` lists the pixels of `count` images. */
function addPixel(tally: Tally, pixel: v128, offset: usize, views: usize, count: i32): void {
  let least = f32.MAX_VALUE;
  for (let view = 0; view < count; view++) {
    const at = load<usize>(floatAt(views, view)) + offset;
    const square = load<f32>(at, 12) < 0.5 ? least : squaredDistance(pixel, at);
    least = f32x4.extract_lane(f32x4.pmin(f32x4.splat(least), f32x4.splat(square)), 0);
  }
  tally.pixels++;
  tally.doubt += 1 - lastLane(pixel);
  if (least === f32.MAX_VALUE) return;
  tally.seen++;
  tally.mismatch += least;
}

/** Adds up an estimate's pixels in and around a box of the picture. `views` lists the pixels of `count` images. */
// prettier-ignore
export function tallyEstimate(
  target: Image, estimate: Image, left: i32, top: i32, width: i32, height: i32, views: usize, count: i32, hole: Tally, rim: Tally,
): void {
  const known = target.pixels, guess = estimate.pixels, across: usize = RIM * 16, down = RIM * target.stride;
  const first = max(0, left - target.x - RIM), end = min(target.width, left - target.x + width + RIM);
  for (let y = max(0, top - target.y - RIM); y < min(target.height, top - target.y + height + RIM); y++) {
    const above = y >= RIM ? down : 0, below = y + RIM < target.height ? down : 0;
    for (let x = first, at = target.offset(x, y); x < end; x++, at += 16) {
      const before = x >= RIM ? across : 0, after = x + RIM < target.width ? across : 0, own = known + at;
      if (!(isHole(own) || isHole(own + after) || isHole(own + below) || isHole(own - before) || isHole(own - above))) continue;
      const tally = isHole(own) ? hole : rim, pixel = v128.load(guess + at);
      tally.detail += squaredDistance(pixel, guess + at + after) + squaredDistance(pixel, guess + at + below);
      addPixel(tally, pixel, at, views, count);
    }
  }
}

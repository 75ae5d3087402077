import { floatAt } from '../shared/lanes';
import { smooth } from './blur';
import { dot, Image, lastLane } from './image';

/** A pixel less a view's, whose luma is lower by `offset`. */
function differenceOf(pixel: v128, seen: v128, offset: f32): v128 {
  return f32x4.sub(f32x4.sub(pixel, seen), f32x4(offset, 0, 0, 0));
}

/**
 * Compares the target's known pixels with two views, which may be the same. `least` gets a float for each: its
 * distance from the nearest view, smoothed. `between` gets that of the views' lumas. Both are infinite where the views
 * do not show enough. `scratch` is twice as large as the target.
 */
// prettier-ignore
export function measureMismatch(
  target: Image, first: Image, firstOffset: f32, second: Image, secondOffset: f32, least: usize, between: usize, scratch: usize,
): void {
  const count = target.width * target.height, own = target.pixels, one = first.pixels, other = second.pixels;
  for (let i = 0, at: usize = 0; i < count; i++, at += 16) {
    const pixel = v128.load(own + at), isKnown = lastLane(pixel) > 0;
    const a = differenceOf(pixel, v128.load(one + at), firstOffset), b = differenceOf(pixel, v128.load(other + at), secondOffset);
    const showsA = load<f32>(one + at, 12) >= 0.5, showsB = load<f32>(other + at, 12) >= 0.5;
    const squareA = dot(a, a), squareB = dot(b, b);
    const nearest = showsA && (!showsB || squareA < squareB) ? squareA : squareB;
    v128.store(scratch + at, isKnown && (showsA || showsB) ? f32x4(sqrt(nearest), 1, 0, 0) : f32x4.splat(0));
    const apart = abs(f32x4.extract_lane(f32x4.sub(a, b), 0));
    store<f32>(floatAt(between, i), showsA && showsB && one !== other ? apart : Infinity);
  }
  const sums = scratch + target.bytes;
  smooth(target, scratch, sums);
  for (let i = 0, at: usize = 0; i < count; i++, at += 16)
    store<f32>(floatAt(least, i), load<f32>(scratch + at, 4) > 0 ? load<f32>(sums + at) / load<f32>(sums + at, 4) : Infinity);
}

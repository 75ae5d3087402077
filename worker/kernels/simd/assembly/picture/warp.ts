// Backward warping by Keys' cubic convolution.
import { Flow, SPACING } from '../shared/flow';
import { multiplyAdd, multiplySubtract } from '../shared/lanes';
import { Image, scaled } from './image';

/** Keys' parameter. His own −0.5 blurs a little. */
const SHARPNESS: f32 = -0.65;

/** Keys' cubic weights for the four samples around a fraction, which fills `t`. */
function cubic(t: v128): v128 {
  const a = SHARPNESS;
  const quadratic = multiplyAdd(f32x4(a, a + 2, -a - 2, -a), t, f32x4(-2 * a, -a - 3, 2 * a + 3, a));
  return multiplyAdd(multiplyAdd(quadratic, t, f32x4(a, 0, -a, 0)), t, f32x4(0, 1, 0, 0));
}

function combine(a: v128, b: v128, c: v128, d: v128, weights: v128): v128 {
  const near = multiplyAdd(
    b,
    f32x4.shuffle(weights, weights, 1, 1, 1, 1),
    f32x4.mul(a, f32x4.shuffle(weights, weights, 0, 0, 0, 0)),
  );
  const far = multiplyAdd(
    d,
    f32x4.shuffle(weights, weights, 3, 3, 3, 3),
    f32x4.mul(c, f32x4.shuffle(weights, weights, 2, 2, 2, 2)),
  );
  return f32x4.add(near, far);
}

function alongRow(at: usize, weights: v128): v128 {
  return combine(v128.load(at), v128.load(at, 16), v128.load(at, 32), v128.load(at, 48), weights);
}

/** The pixel at a place in `source`, given in the first two lanes and at least a pixel from its edges. */
function interpolate(source: Image, place: v128): v128 {
  const whole = f32x4.floor(place);
  const fraction = f32x4.sub(place, whole);
  // Adding 2²³ leaves a whole number in the float's low bits, for less than a checked conversion.
  const indices = f32x4.add(whole, f32x4.splat(8388608));
  const corner = source.at(
    (i16x8.extract_lane_u(indices, 0) as i32) - 1,
    (i16x8.extract_lane_u(indices, 2) as i32) - 1,
  );
  const stride = source.stride;
  const across = cubic(f32x4.shuffle(fraction, fraction, 0, 0, 0, 0));
  return combine(
    alongRow(corner, across),
    alongRow(corner + stride, across),
    alongRow(corner + 2 * stride, across),
    alongRow(corner + 3 * stride, across),
    cubic(f32x4.shuffle(fraction, fraction, 1, 1, 1, 1)),
  );
}

/** Sets each pixel of `result` to the place in `source` that a full-size flow leads it to. `source` is at least 4 × 4. */
export function warp(source: Image, flow: Flow, result: Image): void {
  const one = f32x4.splat(1);
  const last = f32x4((source.width as f32) - 2.001, (source.height as f32) - 2.001, 1, 1);
  let at = result.pixels;
  for (let y = result.y; y < result.y + result.height; y++) {
    // Between two nodes the place moves in even steps.
    let node = ((result.x + 2) & -SPACING) - 2;
    let next = flow.sample(node as f32, (y as f32) + 0.5);
    for (let x = result.x; x < result.x + result.width; node += SPACING) {
      const previous = next;
      next = flow.sample((node + SPACING) as f32, (y as f32) + 0.5);
      const slope = scaled(f32x4.sub(next, previous), 0.25);
      const step = f32x4.add(slope, f32x4(1, 0, 0, 0));
      const start = f32x4.convert_i32x4_s(i32x4(x - source.x, y - source.y, 0, 0));
      let place = f32x4.add(start, multiplyAdd(slope, f32x4.splat(((x - node) as f32) + 0.5), previous));
      for (const end = min(node + SPACING, result.x + result.width); x < end; x++, at += 16) {
        const pixel = interpolate(source, f32x4.pmin(last, f32x4.pmax(one, place)));
        // The last lane strays from 1 by as much as unknown pixels have weighed in, with either sign.
        const known = multiplySubtract(f32x4.abs(f32x4.sub(pixel, one)), f32x4.splat(2), one);
        v128.store(at, f32x4.shuffle(pixel, f32x4.pmax(f32x4.splat(0), known), 0, 1, 2, 7));
        place = f32x4.add(place, step);
      }
    }
  }
}

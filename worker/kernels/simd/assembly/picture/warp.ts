import { clamp, Field } from '../shared/field';
import { multiplyAdd } from '../shared/lanes';
import { Image, withLastLane } from './image';

/** Keys' cubic weights for the four samples around a fraction. */
function cubic(fraction: f32): v128 {
  const a = -(0.65 as f32);
  const t = f32x4.splat(fraction);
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

/** Sets each pixel of `result` to the place in `source` that the field leads it to. `source` is at least 4 × 4. */
export function warp(source: Image, field: Field, result: Image): void {
  const stride = source.stride;
  let at = result.pixels;
  for (let y = result.y; y < result.y + result.height; y++) {
    for (let x = result.x; x < result.x + result.width; x++, at += 16) {
      const moved = field.sample((x as f32) + 0.5, (y as f32) + 0.5);
      const across = clamp(
        ((x - source.x) as f32) + f32x4.extract_lane(moved, 0),
        1,
        (source.width as f32) - 2.001,
      );
      const down = clamp(
        ((y - source.y) as f32) + f32x4.extract_lane(moved, 1),
        1,
        (source.height as f32) - 2.001,
      );
      const corner = source.at((across as i32) - 1, (down as i32) - 1);
      const weights = cubic(across - floor(across));
      const pixel = combine(
        alongRow(corner, weights),
        alongRow(corner + stride, weights),
        alongRow(corner + 2 * stride, weights),
        alongRow(corner + 3 * stride, weights),
        cubic(down - floor(down)),
      );
      // The last lane strays from 1 by as much as unknown pixels have weighed in, with either sign.
      const doubt = abs(f32x4.extract_lane(pixel, 3) - 1);
      v128.store(at, withLastLane(pixel, clamp(1 - doubt * (2 as f32), 0, 1)));
    }
  }
}

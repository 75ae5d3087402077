// A Laplace fill by cascadic multigrid: coarse to fine, with Gauss–Seidel sweeps on each level.
import { multiplyAdd } from '../shared/lanes';
import { Image, lastLane, lastLanes, withLastLane } from './image';

const SWEEPS = 3;

function weighted(at: usize): v128 {
  return f32x4.mul(withLastLane(v128.load(at), 1), v128.load32_splat(at, 12));
}

function shrink(pixels: usize, width: i32, height: i32, coarse: usize): void {
  const stride = (width as usize) << 4;
  for (let row = 0; row < height; row += 2, pixels += 2 * stride) {
    const down = row + 1 < height ? stride : 0;
    for (let at = pixels, end = at + stride; at < end; at += 32, coarse += 16) {
      const right = at + 16 < end ? at + 16 : at;
      const sum = f32x4.add(
        f32x4.add(weighted(at), weighted(right)),
        f32x4.add(weighted(at + down), weighted(right + down)),
      );
      v128.store(coarse, lastLane(sum) > 0 ? f32x4.div(sum, lastLanes(sum)) : f32x4(0.5, 0, 0, 0));
    }
  }
}

function fill(pixels: usize, width: i32, height: i32, coarse: usize): void {
  if (width === 1 && height === 1) return;
  const halfWidth = (width + 1) >> 1;
  const halfHeight = (height + 1) >> 1;
  shrink(pixels, width, height, coarse);
  fill(coarse, halfWidth, halfHeight, coarse + (((halfWidth * halfHeight) as usize) << 4));

  const stride = (width as usize) << 4;
  for (let row = 0, at = pixels; row < height; row++) {
    const from = coarse + ((((row >> 1) * halfWidth) as usize) << 4);
    for (let column = 0; column < width; column++, at += 16)
      if (load<f32>(at, 12) <= 0) v128.store(at, withLastLane(v128.load(from + ((column >> 1) << 4)), 0));
  }
  for (let sweep = 0; sweep < SWEEPS; sweep++) {
    for (let row = 0, at = pixels; row < height; row++) {
      const up = row > 0 ? stride : 0;
      const down = row + 1 < height ? stride : 0;
      let left = v128.load(at);
      for (const end = at + stride; at < end; at += 16) {
        if (load<f32>(at, 12) > 0) left = v128.load(at);
        else {
          const others = f32x4.add(
            f32x4.add(v128.load(at - up), v128.load(at + down)),
            v128.load(at + 16 < end ? at + 16 : at),
          );
          v128.store(
            at,
            (left = multiplyAdd(
              left,
              f32x4(0.25, 0.25, 0.25, 0),
              f32x4.mul(others, f32x4(0.25, 0.25, 0.25, 0)),
            )),
          );
        }
      }
    }
  }
}

/** Stretches a smooth surface over the unknown pixels, which stay marked as such. `scratch` is twice as large as the image. */
export function laplaceFill(image: Image, scratch: usize): void {
  fill(image.pixels, image.width, image.height, scratch);
}

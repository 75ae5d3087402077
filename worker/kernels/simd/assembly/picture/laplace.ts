// A Laplace fill by cascadic multigrid: coarse to fine, with Gauss–Seidel sweeps on each level.
import { mix } from '../shared/flow';
import { Image, lastLane, scaled, withLastLane } from './image';

const SWEEPS = 3;

function pixelAt(pixels: usize, width: i32, height: i32, column: i32, row: i32): v128 {
  return v128.load(
    pixels + (((min(max(row, 0), height - 1) * width + min(max(column, 0), width - 1)) as usize) << 4),
  );
}

function weighted(pixel: v128): v128 {
  return scaled(withLastLane(pixel, 1), lastLane(pixel));
}

function shrink(pixels: usize, width: i32, height: i32, coarse: usize): void {
  for (let row = 0; row < height; row += 2) {
    for (let column = 0; column < width; column += 2, coarse += 16) {
      let sum = f32x4.splat(0);
      for (let corner = 0; corner < 4; corner++) {
        sum = f32x4.add(
          sum,
          weighted(pixelAt(pixels, width, height, column + (corner & 1), row + (corner >> 1))),
        );
      }
      v128.store(coarse, lastLane(sum) > 0 ? scaled(sum, 1 / lastLane(sum)) : f32x4(0.5, 0, 0, 0));
    }
  }
}

function fill(pixels: usize, width: i32, height: i32, coarse: usize): void {
  if (width === 1 && height === 1) return;
  const halfWidth = (width + 1) >> 1;
  const halfHeight = (height + 1) >> 1;
  shrink(pixels, width, height, coarse);
  fill(coarse, halfWidth, halfHeight, coarse + (((halfWidth * halfHeight) as usize) << 4));

  for (let sweep = 0; sweep <= SWEEPS; sweep++) {
    for (let row = 0, at = pixels; row < height; row++) {
      for (let column = 0; column < width; column++, at += 16) {
        if (load<f32>(at, 12) > 0) continue;
        if (sweep === 0) {
          v128.store(at, withLastLane(pixelAt(coarse, halfWidth, halfHeight, column >> 1, row >> 1), 0));
          continue;
        }
        const across = mix(
          pixelAt(pixels, width, height, column - 1, row),
          pixelAt(pixels, width, height, column + 1, row),
          0.5,
        );
        const down = mix(
          pixelAt(pixels, width, height, column, row - 1),
          pixelAt(pixels, width, height, column, row + 1),
          0.5,
        );
        v128.store(at, withLastLane(mix(across, down, 0.5), 0));
      }
    }
  }
}

/** Stretches a smooth surface over the unknown pixels, which stay marked as such. `scratch` is twice as large as the image. */
export function laplaceFill(image: Image, scratch: usize): void {
  fill(image.pixels, image.width, image.height, scratch);
}

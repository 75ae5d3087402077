// The structure tensor (Förstner and Gülch), which steers smoothing along edges as in Weickert's anisotropic diffusion.
import { multiplyAdd, sumOfLanes } from '../shared/lanes';
import { blur, TINY } from './blur';
import { dot, Image, lastLane, lesser, scaled } from './image';

/** How slowly an edge is forgotten, from one pixel to the next. */
const EDGE_MEMORY: f32 = 0.7;
/** What a long step costs even along an edge. */
const STEP_COST: f32 = 0.02;
/** The squared gradient of a picture that counts as flat. */
const FLAT: f32 = 2e-6;
/** The share of the change across an edge that is expected along it too; and at the box's rim, where stencils are cut. */
const LEAK: f32 = 0.03;
const RIM_LEAK: f32 = 3;

/** The local structure tensor (xx, xy, yy, weight) of an estimate, heeding each pixel as far as it is known. */
export function measureStructure(estimate: Image, heedGuess: f32, tensors: usize): void {
  const stride = estimate.stride;
  for (let row = 0, at: usize = 0; row < estimate.height; row++) {
    for (let column = 0; column < estimate.width; column++, at += 16) {
      let tensor = f32x4.splat(TINY);
      if (row > 0 && column > 0) {
        const here = estimate.pixels + at;
        const a = v128.load(here - stride - 16);
        const b = v128.load(here - stride);
        const c = v128.load(here - 16);
        const d = v128.load(here);
        const x = scaled(f32x4.add(f32x4.sub(b, a), f32x4.sub(d, c)), 0.5);
        const y = scaled(f32x4.add(f32x4.sub(c, a), f32x4.sub(d, b)), 0.5);
        const known = lastLane(f32x4.pmin(f32x4.pmin(a, b), f32x4.pmin(c, d)));
        tensor = multiplyAdd(
          f32x4(dot(x, x), dot(x, y), dot(y, y), 1),
          f32x4.splat(known + heedGuess),
          tensor,
        );
      }
      v128.store(tensors + at, tensor);
    }
  }
  blur(estimate, tensors, EDGE_MEMORY);
}

/** The eight directions along which a pixel may resemble its neighbours, as x and y, in two sets of four. */
function directionsX(set: i32): v128 {
  return set === 0 ? f32x4(1, 0, 1, -1) : f32x4(2, -2, 1, -1);
}

function directionsY(set: i32): v128 {
  return set === 0 ? f32x4(0, 1, 1, 1) : f32x4(1, 1, 2, 2);
}

function affinities(tensor: v128, set: i32, roomX: f32, roomY: f32): v128 {
  const x = directionsX(set);
  const y = directionsY(set);
  const squared = f32x4.add(f32x4.mul(x, x), f32x4.mul(y, y));
  let change = scaled(f32x4.mul(squared, squared), STEP_COST);
  change = multiplyAdd(f32x4.mul(x, x), f32x4.splat(f32x4.extract_lane(tensor, 0)), change);
  change = multiplyAdd(f32x4.mul(x, y), f32x4.splat(2 * f32x4.extract_lane(tensor, 1)), change);
  change = multiplyAdd(f32x4.mul(y, y), f32x4.splat(f32x4.extract_lane(tensor, 2)), change);
  const fits = v128.and(f32x4.le(f32x4.abs(x), f32x4.splat(roomX)), f32x4.le(y, f32x4.splat(roomY)));
  return v128.and(f32x4.div(f32x4.splat(1), f32x4.mul(change, change)), fits);
}

/**
 * Stores eight weights that sum to 1 and favour the direction in which the picture changes least.
 * Returns the variance to expect between the pixel and the mean of its neighbours under those weights.
 */
export function followEdges(image: Image, tensors: usize, column: i32, row: i32, weights: usize): f32 {
  // Each tensor sits on a pixel's upper left corner, so take the mean of the two that face each other.
  const opposite = image.offset(min(column + 1, image.width - 1), min(row + 1, image.height - 1));
  const sums = f32x4.add(v128.load(tensors + image.offset(column, row)), v128.load(tensors + opposite));
  const tensor = f32x4.add(scaled(sums, 1 / (lastLane(sums) + 1e-9)), f32x4(FLAT, 0, FLAT, 0));
  const xx = f32x4.extract_lane(tensor, 0);
  const xy = f32x4.extract_lane(tensor, 1);
  const yy = f32x4.extract_lane(tensor, 2);
  const trace = xx + yy;

  const roomX = min(column, image.width - 1 - column) as f32;
  const roomY = min(row, image.height - 1 - row) as f32;
  const near = affinities(scaled(tensor, 1 / trace), 0, roomX, roomY);
  const far = affinities(scaled(tensor, 1 / trace), 1, roomX, roomY);
  const share: f32 = 1 / (sumOfLanes(f32x4.add(near, far)) + 1e-9);
  v128.store(weights, scaled(near, share));
  v128.store(weights, scaled(far, share), 16);

  const alongEdge = (trace - sqrt((xx - yy) * (xx - yy) + 4 * xy * xy)) / 2;
  return abs(alongEdge) + LEAK * trace + (lesser(roomX, roomY) < 1 ? RIM_LEAK * trace : 0);
}

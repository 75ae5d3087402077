// Backward warping by Keys' cubic convolution.
import { Flow, mix, SPACING } from '../shared/flow';
import { multiplyAdd, multiplySubtract } from '../shared/lanes';
import { Image, scaled } from './image';

/** Keys' parameter. His own −0.5 blurs a little. */
const SHARPNESS: f32 = -0.65;

/** The pixels between nodes whose motion differs by no more than this move as one, or else in squares of two. */
const ALIKE: f32 = 0.15;
const NEARLY_ALIKE: f32 = 0.6;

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

/** The corner of the 4 × 4 pixels around a place, which is given in the first two lanes and is whole. */
function cornerAt(source: Image, whole: v128): usize {
  // Adding 2²³ leaves a whole number in the float's low bits, for less than a checked conversion.
  const indices = f32x4.add(whole, f32x4.splat(8388608));
  return source.at(
    (i16x8.extract_lane_u(indices, 0) as i32) - 1,
    (i16x8.extract_lane_u(indices, 2) as i32) - 1,
  );
}

/** The last lane strays from 1 by as much as unknown pixels have weighed in, with either sign. */
function storePixel(at: usize, pixel: v128): void {
  const one = f32x4.splat(1);
  const known = multiplySubtract(f32x4.abs(f32x4.sub(pixel, one)), f32x4.splat(2), one);
  v128.store(at, f32x4.shuffle(pixel, f32x4.pmax(f32x4.splat(0), known), 0, 1, 2, 7));
}

/** Writes a block of pixels that all move alike, so that they share their weights and their rows. `place` is its first's. */
function shiftBlock(source: Image, place: v128, columns: i32, rows: i32, to: usize, down: usize): void {
  const whole = f32x4.floor(place);
  const fraction = f32x4.sub(place, whole);
  const across = cubic(f32x4.shuffle(fraction, fraction, 0, 0, 0, 0));
  const upright = cubic(f32x4.shuffle(fraction, fraction, 1, 1, 1, 1));
  const stride = source.stride;
  for (let corner = cornerAt(source, whole); columns > 0; columns--, corner += 16, to += 16) {
    let first = alongRow(corner, across);
    let second = alongRow(corner + stride, across);
    let third = alongRow(corner + 2 * stride, across);
    for (let row: usize = 0; row < (rows as usize); row++) {
      const fourth = alongRow(corner + (row + 3) * stride, across);
      storePixel(to + row * down, combine(first, second, third, fourth, upright));
      first = second;
      second = third;
      third = fourth;
    }
  }
}

function warpPixel(source: Image, place: v128, to: usize): void {
  const whole = f32x4.floor(place);
  const fraction = f32x4.sub(place, whole);
  const corner = cornerAt(source, whole);
  const stride = source.stride;
  const across = cubic(f32x4.shuffle(fraction, fraction, 0, 0, 0, 0));
  const pixel = combine(
    alongRow(corner, across),
    alongRow(corner + stride, across),
    alongRow(corner + 2 * stride, across),
    alongRow(corner + 3 * stride, across),
    cubic(f32x4.shuffle(fraction, fraction, 1, 1, 1, 1)),
  );
  storePixel(to, pixel);
}

/** Whether the first two lanes of `a` are at most those of `b`. */
function isWithin(a: v128, b: v128): bool {
  return (i32x4.bitmask(f32x4.le(a, b)) & 3) === 3;
}

/** The motion of the node at a place, or of the nearest that the flow has. */
function nodeAt(flow: Flow, x: i32, y: i32): v128 {
  const column = min(max((x >> 2) - flow.left, 0), flow.columns - 1);
  return v128.load64_zero(flow.at(column, min(max((y >> 2) - flow.top, 0), flow.rows - 1)));
}

/** Writes the result's pixels between four nodes. (left, top) is the place of the first of those. */
function warpCell(source: Image, flow: Flow, left: i32, top: i32, result: Image): void {
  const x = max(left, result.x);
  const y = max(top, result.y);
  const columns = min(left + SPACING, result.x + result.width) - x;
  const rows = min(top + SPACING, result.y + result.height) - y;
  const a = nodeAt(flow, left, top);
  const b = nodeAt(flow, left + SPACING, top);
  const c = nodeAt(flow, left, top + SPACING);
  const d = nodeAt(flow, left + SPACING, top + SPACING);
  const start = f32x4.convert_i32x4_s(i32x4(x - source.x, y - source.y, 0, 0));
  const first = f32x4.splat(1);
  const last = f32x4((source.width as f32) - 2.001, (source.height as f32) - 2.001, 1, 1);
  const to = result.at(x - result.x, y - result.y);
  const stride = result.stride;

  const spread = f32x4.pmax(f32x4.abs(f32x4.sub(a, d)), f32x4.abs(f32x4.sub(b, c)));
  const shifted = multiplyAdd(f32x4.add(f32x4.add(a, d), f32x4.add(b, c)), f32x4.splat(0.25), start);
  const isInside = isWithin(f32x4.splat(2), shifted) && isWithin(f32x4.add(shifted, f32x4.splat(4)), last);
  if (isInside && isWithin(spread, f32x4.splat(ALIKE))) {
    shiftBlock(source, shifted, columns, rows, to, stride);
    return;
  }
  const side = isInside && isWithin(spread, f32x4.splat(NEARLY_ALIKE)) ? 2 : 1;
  for (let row = 0; row < rows; row += side) {
    const height = min(side, rows - row);
    const down = (((y + row - top) as f32) + 0.5 * (height as f32)) / 4;
    const near = mix(a, c, down);
    const slope = scaled(f32x4.sub(mix(b, d, down), near), 0.25);
    for (let column = 0; column < columns; column += side) {
      const width = min(side, columns - column);
      const origin = f32x4.add(start, f32x4.convert_i32x4_s(i32x4(column, row, 0, 0)));
      const place = f32x4.add(
        origin,
        multiplyAdd(slope, f32x4.splat(((x + column - left) as f32) + 0.5 * (width as f32)), near),
      );
      const at = to + row * stride + 16 * column;
      if (side === 1) inline.always(warpPixel(source, f32x4.pmin(last, f32x4.pmax(first, place)), at));
      else inline.always(shiftBlock(source, place, width, height, at, stride));
    }
  }
}

/** Sets each pixel of `result` to the place in `source` that a full-size flow leads it to. `source` is at least 4 × 4. */
export function warp(source: Image, flow: Flow, result: Image): void {
  for (let top = ((result.y + 2) & -SPACING) - 2; top < result.y + result.height; top += SPACING) {
    for (let left = ((result.x + 2) & -SPACING) - 2; left < result.x + result.width; left += SPACING)
      warpCell(source, flow, left, top, result);
  }
}

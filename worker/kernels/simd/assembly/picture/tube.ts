import { clamp, mix } from '../shared/flow';
import { firstsOf, floatAt, multiplyAdd, multiplySubtract, secondsOf, thirdsOf } from '../shared/lanes';
import { COLOUR, evidenceAt, meanOf, presenceOf, STEP_DOWN, STEP_RIGHT } from './evidence';
import { colourWith, dot, Image, lastLane, lastLanes, scaled, withLastLane } from './image';

// A tube's slices are differences from a base, the picture that the guess was made from. So the solver's shrinking
// falls back on the guess and never blurs. They are also sharpened, since the fill carries smooth errors in by itself.

const FEWEST_OBSERVED: f32 = 16;
const SHARPENING: f32 = 0.6;
/** A correction fades out where the tubes' weights sum to less than this. */
const THINNEST_COVER: f32 = 0.02;

/** The mean of the four neighbours in a buffer of vectors; at an edge the pixel stands in for the missing one. */
function around(at: usize, column: i32, row: i32, width: i32, height: i32): v128 {
  const stride = (width as usize) << 4;
  const across = f32x4.add(
    v128.load(column > 0 ? at - 16 : at),
    v128.load(column + 1 < width ? at + 16 : at),
  );
  const down = f32x4.add(
    v128.load(row > 0 ? at - stride : at),
    v128.load(row + 1 < height ? at + stride : at),
  );
  return scaled(f32x4.add(across, down), 0.25);
}

/** The colour that the evidence gives, or the estimate where there is none. Known means that there is some. */
export function makeBase(estimate: Image, evidence: usize, base: Image): void {
  for (let at: usize = 0; at < base.bytes; at += 16) {
    const record = evidenceAt(evidence, at);
    const share = presenceOf(record);
    const colour = mix(v128.load(estimate.pixels + at), meanOf(v128.load(record, COLOUR)), share);
    v128.store(base.pixels + at, withLastLane(colour, share > 0.5 ? 1 : 0));
  }
}

/** A square of the base, and the tensor that its slices go into. */
@unmanaged
export class Tube {
  base: Image = changetype<Image>(0);
  x: i32 = 0;
  y: i32 = 0;
  /** Even. */
  side: i32 = 0;
  values: usize = 0;
  observed: usize = 0;
  /** Twice as large as a square of pixels. */
  scratch: usize = 0;
}

/** Leaves the square of `source` at (x, y), less the base and its own mean, in the scratch. Returns how many pixels count. */
// prettier-ignore
function subtractBase(tube: Tube, source: Image, x: i32, y: i32, isTarget: bool): f32 {
  const base = tube.base, side = tube.side, left = x - source.x, last = source.width - 1;
  const least = f32x4.splat(isTarget ? 1 : 0.5);
  let sum = f32x4.splat(0), at = tube.scratch;
  for (let row = 0; row < side; row++) {
    const from = source.at(0, min(max(y + row - source.y, 0), source.height - 1));
    let basePixel = base.at(tube.x - base.x, tube.y - base.y + row);
    for (let column = left; column < left + side; column++, at += 16, basePixel += 16) {
      const pixel = v128.load(from + (min(max(column, 0), last) << 4));
      const counts = v128.and(v128.load32_splat(basePixel, 12), f32x4.ge(lastLanes(pixel), least));
      const difference = colourWith(f32x4.sub(pixel, v128.load(basePixel)), counts);
      v128.store(at, difference);
      sum = f32x4.add(sum, f32x4.mul(difference, counts));
    }
  }
  const mean = withLastLane(meanOf(sum), 0);
  for (let pixel = tube.scratch; pixel < at; pixel += 16) {
    // Where the target is unknown, the estimate is the first guess. For any other slice it is "no difference".
    v128.store(pixel, f32x4.mul(f32x4.sub(v128.load(pixel), mean), isTarget ? least : v128.load32_splat(pixel, 12)));
  }
  return lastLane(sum);
}

/**
 * Writes slice `index` from the square of `source` at (x, y), scaled to a root mean square of `size`.
 * Slice 0 is the target's. Returns the root mean square that it had, or 0 if too little of it is known.
 */
export function cutSlice(tube: Tube, index: i32, source: Image, x: i32, y: i32, size: f32): f32 {
  const count = subtractBase(tube, source, x, y, index === 0);
  if (count < FEWEST_OBSERVED) return 0;
  const side = tube.side;
  const area = side * side;
  const scratch = tube.scratch;
  const sharp = scratch + ((area as usize) << 4);
  const observed = tube.observed + index * area;
  let squares = f32x4.splat(0);
  for (let row = 0, i = 0; row < side; row++) {
    for (let column = 0; column < side; column++, i++) {
      const at = scratch + ((i as usize) << 4);
      const value = multiplySubtract(
        around(at, column, row, side, side),
        f32x4.splat(SHARPENING),
        v128.load(at),
      );
      v128.store(sharp + ((i as usize) << 4), value);
      store<bool>(observed + i, load<i32>(at, 12) > 0);
      squares = f32x4.add(squares, f32x4.mul(f32x4.mul(value, value), v128.load32_splat(at, 12)));
    }
  }
  const spread = sqrt<f32>(dot(squares, f32x4.splat(1)) / count + 1e-7);
  const scale = size / spread;
  const plane = (area as usize) << 2;
  for (
    let from = sharp, to = tube.values + 3 * index * plane, end = to + plane;
    to < end;
    from += 64, to += 16
  ) {
    const a = v128.load(from);
    const b = v128.load(from, 16);
    const c = v128.load(from, 32);
    const d = v128.load(from, 48);
    v128.store(to, scaled(firstsOf(a, b, c, d), scale));
    v128.store(to + plane, scaled(secondsOf(a, b, c, d), scale));
    v128.store(to + 2 * plane, scaled(thirdsOf(a, b, c, d), scale));
  }
  return spread;
}

/** The factor by which the first slice of a tube's model fits its observed values best, from 0 to 2. */
export function fitModel(values: usize, observed: usize, model: usize, area: i32): f32 {
  let agreement: f32 = 0;
  let size: f32 = 1e-12;
  for (let i = 0; i < area; i++) {
    if (!load<u8>(observed + (i as usize))) continue;
    for (let at = i; at < 3 * area; at += area) {
      const modelled = load<f32>(floatAt(model, at));
      agreement += modelled * load<f32>(floatAt(values, at));
      size += modelled * modelled;
    }
  }
  return clamp(agreement / size, 0, 2);
}

/** Adds the first slice of a tube's model, times `scale`, to a sum whose weights fall towards the tube's edges. */
export function addModel(model: usize, x: i32, y: i32, side: i32, scale: f32, sums: Image): void {
  const area = side * side;
  for (let row = 0, i = 0; row < side; row++) {
    for (let column = 0; column < side; column++, i++) {
      const weight = (2 * min(column, side - 1 - column) + 1) * (2 * min(row, side - 1 - row) + 1);
      const value = f32x4(
        load<f32>(floatAt(model, i)),
        load<f32>(floatAt(model, area + i)),
        load<f32>(floatAt(model, 2 * area + i)),
        0,
      );
      const at = sums.at(x - sums.x + column, y - sums.y + row);
      v128.store(
        at,
        multiplyAdd(
          withLastLane(scaled(value, scale), 1),
          f32x4.splat((weight as f32) / (area as f32)),
          v128.load(at),
        ),
      );
    }
  }
}

function shift(sum: usize, change: v128): void {
  v128.store(sum, multiplyAdd(change, f32x4.splat(load<f32>(sum, 12)), v128.load(sum)));
}

/** Undoes the sharpening of the summed models, and moves the evidence by them. `change` is scratch, as large as `sums`. */
// prettier-ignore
export function correctEvidence(sums: Image, evidence: usize, change: usize): void {
  const pixels = sums.pixels, width = sums.width, height = sums.height, stride = sums.stride, bytes = sums.bytes;
  for (let at: usize = 0; at < bytes; at += 16) {
    const cover = f32x4.add(v128.load32_splat(pixels + at, 12), f32x4.splat(THINNEST_COVER));
    const mean = colourWith(f32x4.div(v128.load(pixels + at), cover), f32x4.splat(0));
    v128.store(pixels + at, mean);
    v128.store(change + at, mean);
  }
  for (let sweep = 0; sweep < 3; sweep++) {
    for (let row = 0, at: usize = 0; row < height; row++) {
      // Even columns first, so that no pixel waits for the one before it.
      for (let colour = 0; colour < 2; colour++) {
        for (let column = colour, own = at + 16 * colour; column < width; column += 2, own += 32)
          v128.store(change + own, multiplyAdd(around(change + own, column, row, width, height), f32x4.splat(SHARPENING), v128.load(pixels + own)));
      }
      at += stride;
    }
  }
  for (let row = 0, at: usize = 0; row < height; row++) {
    for (let column = 0; column < width; column++, at += 16) {
      const own = v128.load(change + at), record = evidenceAt(evidence, at);
      shift(record + COLOUR, own);
      if (column + 1 < width) shift(record + STEP_RIGHT, f32x4.sub(v128.load(change + at, 16), own));
      if (row + 1 < height) shift(record + STEP_DOWN, f32x4.sub(v128.load(change + at + stride), own));
    }
  }
}

import { clamp, mix } from '../shared/flow';
import { floatAt, multiplyAdd, multiplySubtract } from '../shared/lanes';
import { COLOUR, evidenceAt, meanOf, presenceOf, STEP_DOWN, STEP_RIGHT } from './evidence';
import { dot, Image, lastLane, scaled, withLastLane } from './image';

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
  side: i32 = 0;
  values: usize = 0;
  observed: usize = 0;
  /** Twice as large as a square of pixels. */
  scratch: usize = 0;
}

/** Leaves the square of `source` at (x, y), less the base and its own mean, in the scratch. Returns how many pixels count. */
function subtractBase(tube: Tube, source: Image, x: i32, y: i32, isTarget: bool): f32 {
  const base = tube.base;
  const side = tube.side;
  const least: f32 = isTarget ? 1 : 0.5;
  let sum = f32x4.splat(0);
  let at = tube.scratch;
  for (let row = 0; row < side; row++) {
    const sourceRow = min(max(y + row - source.y, 0), source.height - 1);
    let basePixel = base.at(tube.x - base.x, tube.y - base.y + row);
    for (let column = 0; column < side; column++, at += 16, basePixel += 16) {
      const pixel = v128.load(source.at(min(max(x + column - source.x, 0), source.width - 1), sourceRow));
      const counts: f32 = lastLane(pixel) >= least ? load<f32>(basePixel, 12) : 0;
      const difference = withLastLane(f32x4.sub(pixel, v128.load(basePixel)), counts);
      v128.store(at, difference);
      sum = multiplyAdd(difference, f32x4.splat(counts), sum);
    }
  }
  const mean = withLastLane(meanOf(sum), 0);
  for (let pixel = tube.scratch; pixel < at; pixel += 16) {
    // Where the target is unknown, the estimate is the first guess. For any other slice it is "no difference".
    v128.store(pixel, scaled(f32x4.sub(v128.load(pixel), mean), isTarget ? 1 : load<f32>(pixel, 12)));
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
  const sharp = tube.scratch + ((area as usize) << 4);
  let squares: f32 = 0;
  for (let row = 0, i = 0; row < side; row++) {
    for (let column = 0; column < side; column++, i++) {
      const at = tube.scratch + ((i as usize) << 4);
      const value = multiplySubtract(
        around(at, column, row, side, side),
        f32x4.splat(SHARPENING),
        v128.load(at),
      );
      v128.store(sharp + ((i as usize) << 4), value);
      store<u8>(tube.observed + ((index * area + i) as usize), load<f32>(at, 12) > 0 ? 1 : 0);
      squares += load<f32>(at, 12) * dot(value, value);
    }
  }
  const spread = sqrt<f32>(squares / count + 1e-7);
  for (let i = 0; i < area; i++) {
    const value = scaled(v128.load(sharp + ((i as usize) << 4)), size / spread);
    v128.store32_lane(floatAt(tube.values, 3 * index * area + i), value, 0);
    v128.store32_lane(floatAt(tube.values, (3 * index + 1) * area + i), value, 1);
    v128.store32_lane(floatAt(tube.values, (3 * index + 2) * area + i), value, 2);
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
export function correctEvidence(sums: Image, evidence: usize, change: usize): void {
  for (let at = sums.pixels; at < sums.pixels + sums.bytes; at += 16) {
    v128.store(at, withLastLane(scaled(v128.load(at), 1 / (load<f32>(at, 12) + THINNEST_COVER)), 0));
  }
  memory.copy(change, sums.pixels, sums.bytes);
  for (let sweep = 0; sweep < 3; sweep++) {
    for (let row = 0, at: usize = 0; row < sums.height; row++) {
      for (let column = 0; column < sums.width; column++, at += 16) {
        const smooth = around(change + at, column, row, sums.width, sums.height);
        v128.store(change + at, multiplyAdd(smooth, f32x4.splat(SHARPENING), v128.load(sums.pixels + at)));
      }
    }
  }
  for (let row = 0, at: usize = 0; row < sums.height; row++) {
    for (let column = 0; column < sums.width; column++, at += 16) {
      const own = v128.load(change + at);
      const record = evidenceAt(evidence, at);
      shift(record + COLOUR, own);
      if (column + 1 < sums.width) shift(record + STEP_RIGHT, f32x4.sub(v128.load(change + at, 16), own));
      if (row + 1 < sums.height)
        shift(record + STEP_DOWN, f32x4.sub(v128.load(change + at + sums.stride), own));
    }
  }
}

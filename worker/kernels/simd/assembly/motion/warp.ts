import { between, scaledFixed } from '../shared/lanes';
import { clamp, Flow } from '../shared/flow';
import { BORDER, Level, WHITE } from '../shared/level';

function inRange(pixels: v128): v128 {
  return i16x8.min_s(i16x8.max_s(pixels, i16x8.splat(0)), i16x8.splat(WHITE as i16));
}

/** A fraction from 0 to 1 in each lane, as `q15mulr` takes it. */
function fraction(value: f32): v128 {
  return i16x8.splat((value * 32767) as i32 as i16);
}

/** Interpolates the 8 × 8 pixels from (x, y) of `source` into `block`, with the gain and offset in `light`. */
function drawBlock(source: Level, x: f32, y: f32, light: v128, block: usize): void {
  const across = fraction(x - floor(x));
  const down = fraction(y - floor(y));
  const quarterGain = fraction(f32x4.extract_lane(light, 0) / 4);
  const offset = i16x8.splat(f32x4.extract_lane(light, 1) as i32 as i16);
  const stride = source.stride as usize;
  let at = source.at(floor(x) as i32, floor(y) as i32);
  let upper = between(v128.load(at), v128.load(at, 2), across);
  for (let row = 0; row < 8; row++, block += stride) {
    at += stride;
    const lower = between(v128.load(at), v128.load(at, 2), across);
    const scaled = scaledFixed(i16x8.shl(between(upper, lower, down), 2), quarterGain);
    v128.store(block, inRange(i16x8.add_sat_s(scaled, offset)));
    upper = lower;
  }
}

/**
 * Sets `result` to `source`, a pyramid's `level`, drawn back along `flow` in blocks of 8 × 8. Both have one stride.
 * `exposure` holds a gain (under 4) and an offset where motion would be.
 */
export function warp(source: Level, level: i32, flow: Flow, exposure: Flow, result: Level): void {
  const scale = (1 << level) as f32;
  const perPixel = f32x4.splat(1 / scale);
  const perNode = f32x4.splat(1 / ((1 << exposure.level) as f32));
  for (let y = 0; y < result.height; y += 8) {
    for (let x = 0; x < result.width; x += 8) {
      const middleX = ((x + 4) as f32) * scale;
      const middleY = ((y + 4) as f32) * scale;
      const moved = f32x4.mul(flow.sample(middleX, middleY), perPixel);
      drawBlock(
        source,
        clamp((x as f32) + f32x4.extract_lane(moved, 0), -BORDER as f32, source.width as f32),
        clamp((y as f32) + f32x4.extract_lane(moved, 1), -BORDER as f32, source.height as f32),
        f32x4.mul(exposure.sample(middleX, middleY), perNode),
        result.at(x, y),
      );
    }
  }
}

/** Adds `offset` to `count` pixels, a multiple of 8, and keeps their unknown bits. */
export function brighten(pixels: usize, count: i32, offset: i32, result: usize): void {
  const offsets = i16x8.splat(offset as i16);
  for (let at: usize = 0; at < (count as usize) << 1; at += 16) {
    const row = v128.load(pixels + at);
    v128.store(result + at, v128.bitselect(row, inRange(i16x8.add(row, offsets)), i16x8.splat(1)));
  }
}

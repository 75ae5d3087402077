import { samplePatch } from '../motion/patch';
import { Field } from '../shared/field';
import { Level, WHITE } from '../shared/level';

/**
 * Sets `result` to `source`, a pyramid's `level`, drawn back along `flow` in blocks of 8 × 8.
 * `exposure` holds a gain (under 4) and an offset where motion would be. `patch` is scratch.
 */
export function warp(
  source: Level,
  level: i32,
  flow: Field,
  exposure: Field,
  result: Level,
  patch: usize,
): void {
  const scale = (1 << level) as f32;
  const perNode = f32x4.splat(1 / ((1 << exposure.level) as f32));
  for (let y = 0; y < result.height; y += 8) {
    for (let x = 0; x < result.width; x += 8) {
      const middleX = ((x + 4) as f32) * scale;
      const middleY = ((y + 4) as f32) * scale;
      const moved = f32x4.div(flow.sample(middleX, middleY), f32x4.splat(scale));
      const light = f32x4.mul(exposure.sample(middleX, middleY), perNode);
      const quarterGain = i16x8.splat((f32x4.extract_lane(light, 0) * 8192) as i32 as i16);
      const offset = i16x8.splat(f32x4.extract_lane(light, 1) as i32 as i16);
      samplePatch(
        source,
        (x as f32) + f32x4.extract_lane(moved, 0),
        (y as f32) + f32x4.extract_lane(moved, 1),
        patch,
      );
      for (let row = 0; row < 8; row++) {
        const scaled = i16x8.q15mulr_sat_s(
          i16x8.shl(v128.load(patch + ((row as usize) << 4)), 2),
          quarterGain,
        );

        v128.store(result.at(x, y + row), inRange(i16x8.add_sat_s(scaled, offset)));
      }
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

function inRange(pixels: v128): v128 {
  return i16x8.min_s(i16x8.max_s(pixels, i16x8.splat(0)), i16x8.splat(WHITE as i16));
}

import { floatAt, sumOfLanes, truncated } from '../shared/lanes';
import { BORDER, Level } from '../shared/level';

// A profile is a row of floats. Each kernel may run up to seven floats past the end of one.

/** Sets `profile` to the mean of rows `top` to `bottom`, with the level's border at both ends. */
export function averageRows(level: Level, top: i32, bottom: i32, profile: usize): void {
  const share = f32x4.splat(1 / ((bottom - top) as f32));
  const stride = level.stride as usize;
  for (let x = -BORDER; x + 8 <= level.width + BORDER; x += 8, profile += 32) {
    let left = i32x4.splat(0);
    let right = i32x4.splat(0);
    for (let y = top, at = level.at(x, top); y < bottom; y++, at += stride) {
      left = i32x4.add(left, v128.load16x4_u(at));
      right = i32x4.add(right, v128.load16x4_u(at, 8));
    }
    v128.store(profile, f32x4.mul(f32x4.convert_i32x4_s(left), share));
    v128.store(profile, f32x4.mul(f32x4.convert_i32x4_s(right), share), 16);
  }
}

/** The same for columns `left` to `right`. */
export function averageColumns(level: Level, left: i32, right: i32, profile: usize): void {
  const share: f32 = 1 / ((right - left) as f32);
  const ones = i16x8.splat(1);
  // The last eight overlap those before them.
  const fresh = i16x8.neg(
    i16x8.gt_s(i16x8(0, 1, 2, 3, 4, 5, 6, 7), i16x8.splat((((left - right) & 7) as i16) - 1)),
  );
  for (let y = -BORDER; y < level.height + BORDER; y++, profile += 4) {
    const last = level.at(right - 8, y);
    let sums = i32x4.dot_i16x8_s(v128.load(last), fresh);
    for (let at = level.at(left, y); at < last; at += 16)
      sums = i32x4.add(sums, i32x4.dot_i16x8_s(v128.load(at), ones));
    store<f32>(profile, share * sumOfLanes(f32x4.convert_i32x4_s(sums)));
  }
}

/**
 * Sets `ridges` to how clearly each place of `profile` stands above (`sign` 1) or below (−1) both sides, at 2, 4 and
 * so on up to `reach` pixels away: 0 for not at all, a half for a height of `faint`, and never 1.
 */
export function measureClarity(
  profile: usize,
  width: i32,
  sign: f32,
  reach: i32,
  faint: f32,
  ridges: usize,
): void {
  const signs = f32x4.splat(sign);
  for (let x = 0; x < width; x += 4) {
    const middle = v128.load(floatAt(profile, x));
    let height = f32x4.splat(0);
    for (let away = 2; away <= reach; away <<= 1) {
      const left = f32x4.mul(f32x4.sub(middle, v128.load(floatAt(profile, x - away))), signs);
      const right = f32x4.mul(f32x4.sub(middle, v128.load(floatAt(profile, x + away))), signs);
      height = f32x4.pmax(height, f32x4.pmin(left, right));
    }
    v128.store(floatAt(ridges, x), f32x4.div(height, f32x4.add(height, f32x4.splat(faint))));
  }
}

/**
 * Sums `count` profiles, `stride` floats apart, along lines that drift sideways by `drift` from the first to the
 * last. Where a sum beats `best`, it takes its place and `drifts` records the drift.
 */
export function sumAlong(
  profiles: usize,
  stride: i32,
  count: i32,
  width: i32,
  drift: f32,
  best: usize,
  drifts: usize,
): void {
  const step = drift / (count as f32);
  for (let x = 0; x < width; x += 8) {
    let left = f32x4.splat(0);
    let right = f32x4.splat(0);
    let shift = (step - drift) / 2;
    for (let row = 0; row < count; row++, shift += step) {
      const at = floatAt(
        profiles,
        row * stride + x + i32x4.extract_lane(truncated(f32x4.nearest(f32x4.splat(shift))), 0),
      );
      left = f32x4.add(left, v128.load(at));
      right = f32x4.add(right, v128.load(at, 16));
    }
    keepBetter(left, drift, floatAt(best, x), floatAt(drifts, x));
    keepBetter(right, drift, floatAt(best, x + 4), floatAt(drifts, x + 4));
  }
}

function keepBetter(sums: v128, drift: f32, best: usize, drifts: usize): void {
  v128.store(drifts, v128.bitselect(f32x4.splat(drift), v128.load(drifts), f32x4.gt(sums, v128.load(best))));
  v128.store(best, f32x4.pmax(sums, v128.load(best)));
}

import { Level } from '../shared/level';

// All the levels that one of these kernels takes have the same size and stride.

function highestAround(at: usize, stride: usize): v128 {
  const across = i16x8.max_s(v128.load(at - 2), v128.load(at + 2));
  return i16x8.max_s(across, i16x8.max_s(v128.load(at - stride), v128.load(at + stride)));
}

function lowestAround(at: usize, stride: usize): v128 {
  const across = i16x8.min_s(v128.load(at - 2), v128.load(at + 2));
  return i16x8.min_s(across, i16x8.min_s(v128.load(at - stride), v128.load(at + stride)));
}

/**
 * Sets `excess` to how far `target` lies above both witnesses, or (negative) below both, even if they
 * are half a pixel out of place.
 */
export function measureExcess(target: Level, first: Level, second: Level, excess: Level): void {
  const stride = target.stride as usize;
  for (let y = 0; y < target.height; y++) {
    const pixels = target.at(0, y);
    const firstRow = first.at(0, y);
    const secondRow = second.at(0, y);
    const result = excess.at(0, y);
    for (let x: usize = 0, end = (target.width as usize) << 1; x < end; x += 16) {
      const a = firstRow + x;
      const b = secondRow + x;
      const high = i16x8.max_s(v128.load(a), v128.load(b));
      const low = i16x8.min_s(v128.load(a), v128.load(b));
      const highest = i16x8.max_s(high, i16x8.max_s(highestAround(a, stride), highestAround(b, stride)));
      const lowest = i16x8.min_s(low, i16x8.min_s(lowestAround(a, stride), lowestAround(b, stride)));
      const pixel = v128.load(pixels + x);
      const above = i16x8.sub_sat_u(pixel, i16x8.avgr_u(high, highest));
      v128.store(result + x, i16x8.sub(above, i16x8.sub_sat_u(i16x8.avgr_u(low, lowest), pixel)));
    }
  }
}

function smoothAcross(at: usize): v128 {
  const sides = i16x8.add(v128.load(at - 2), v128.load(at + 2));
  return i16x8.shr_s(i16x8.add(sides, i16x8.shl(v128.load(at), 1)), 2);
}

/**
 * Smooths `excess`, which must have its border, into `smooth`. Of each eight pixels in a row, the strongest is
 * listed in `seeds` if it passes `threshold`, as its distance in pixels from the origin. Returns their number.
 */
export function findSeeds(excess: Level, smooth: Level, threshold: i32, seeds: usize): i32 {
  const stride = excess.stride as usize;
  let count = 0;
  for (let y = 0; y < excess.height; y++) {
    let at = excess.at(0, y);
    let result = smooth.at(0, y);
    for (let x = 0, width = excess.width; x < width; x += 8, at += 16, result += 16) {
      const sides = i16x8.add(smoothAcross(at - stride), smoothAcross(at + stride));
      const mean = i16x8.shr_s(i16x8.add(sides, i16x8.shl(smoothAcross(at), 1)), 2);
      v128.store(result, mean);
      if (!v128.any_true(i16x8.gt_s(i16x8.abs(mean), i16x8.splat(threshold as i16)))) continue;
      let best = result;
      for (let lane = 1; lane < min(8, width - x); lane++) {
        const other = result + ((lane as usize) << 1);
        if (abs<i32>(load<i16>(other)) > abs<i32>(load<i16>(best))) best = other;
      }
      if (abs<i32>(load<i16>(best)) > threshold)
        store<i32>(seeds + ((count++ as usize) << 2), ((best - smooth.origin) >> 1) as i32);
    }
  }
  return count;
}

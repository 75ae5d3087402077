// Sites are blended into sums that have one vector for each unknown pixel: three weighted samples, and the weight.
import { clampLanes, multiplyAdd, truncated } from '../shared/lanes';
import { lastLanes, withLastLane } from './image';

/** Adds `count` pixels, whose weight is `share` times the least of 1 and two ramps: one rising by `slope`, and one falling. */
export function addSpan(
  pixels: usize,
  count: i32,
  share: f32,
  rising: f32,
  falling: f32,
  slope: f32,
  sums: usize,
): void {
  for (let i = 0; i < count; i++, pixels += 16, sums += 16) {
    const weight = share * min<f32>(1, min(rising + slope * (i as f32), falling - slope * (i as f32)));
    v128.store(sums, multiplyAdd(withLastLane(v128.load(pixels), 1), f32x4.splat(weight), v128.load(sums)));
  }
}

/** Adds the means of `count` sums to totals that each take 2 to the power `shift` of them, and count those in their last lane. */
export function addMeans(sums: usize, count: i32, shift: i32, totals: usize): void {
  for (let i = 0; i < count; i++, sums += 16) {
    const total = totals + ((i >> shift) << 4);
    v128.store(total, f32x4.add(v128.load(total), f32x4.div(v128.load(sums), lastLanes(v128.load(sums)))));
  }
}

/** Writes one lane of the means of `count` totals as samples of so many bits, and clears the totals. */
export function storeSamples(totals: usize, count: i32, lane: i32, bits: i32, samples: usize): void {
  const peak = f32x4.splat(((1 << bits) - 1) as f32);
  for (let i = 0; i < count; i++, totals += 16) {
    const mean = f32x4.splat(load<f32>(totals + (lane << 2)) / load<f32>(totals, 12) + 0.5);
    const sample = i32x4.extract_lane(truncated(clampLanes(mean, f32x4.splat(0), peak)), 0);
    if (bits > 8) store<u16>(samples + (i << 1), sample);
    else store<u8>(samples + i, sample);
    v128.store(totals, f32x4.splat(0));
  }
}

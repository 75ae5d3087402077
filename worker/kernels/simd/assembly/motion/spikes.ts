import { Level } from '../shared/level';

// All the levels that one of these kernels takes have the same size and stride.

/** Sets `spikes` to 1 where `target` lies beyond both others by more than `least`, and than they differ, and elsewhere to 0. */
export function findSpikes(target: Level, first: Level, second: Level, least: i32, spikes: Level): void {
  for (let y = 0; y < target.height; y++) {
    for (let x = 0; x < target.width; x += 8) {
      const pixel = v128.load(target.at(x, y));
      const high = i16x8.max_s(v128.load(first.at(x, y)), v128.load(second.at(x, y)));
      const low = i16x8.min_s(v128.load(first.at(x, y)), v128.load(second.at(x, y)));
      const beyond = i16x8.max_s(i16x8.sub(pixel, high), i16x8.sub(low, pixel));
      const needed = i16x8.max_s(i16x8.splat(least as i16), i16x8.sub(high, low));
      const inside = i16x8.lt_s(i16x8(0, 1, 2, 3, 4, 5, 6, 7), i16x8.splat((target.width - x) as i16));
      v128.store(spikes.at(x, y), i16x8.neg(v128.and(i16x8.gt_s(beyond, needed), inside)));
    }
  }
}

/** Marks as unknown each pixel of `level` whose 5 × 5 square has at least `fewest` spikes. Their border must be 0. */
export function hideSpikes(spikes: Level, fewest: i32, level: Level): void {
  for (let y = 0; y < level.height; y++) {
    for (let x = 0; x < level.width; x += 8) {
      let count = i16x8.splat(0);
      for (let row = y - 2; row <= y + 2; row++) {
        const at = spikes.at(x - 2, row);
        const left = i16x8.add(v128.load(at), v128.load(at, 2));
        const right = i16x8.add(v128.load(at, 6), v128.load(at, 8));
        count = i16x8.add(i16x8.add(count, v128.load(at, 4)), i16x8.add(left, right));
      }
      const hidden = i16x8.neg(i16x8.ge_s(count, i16x8.splat(fewest as i16)));
      v128.store(level.at(x, y), v128.or(v128.load(level.at(x, y)), hidden));
    }
  }
}

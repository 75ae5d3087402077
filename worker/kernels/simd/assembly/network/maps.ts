import { clampLanes } from '../shared/lanes';

/** Floats, with each pixel's channels together, inside a border of zeros. The channels are a multiple of 8. */
@unmanaged
export class FeatureMap {
  width: i32 = 0;
  height: i32 = 0;
  channels: i32 = 0;
  /** Bytes from one row to the next. */
  stride: u32 = 0;
  origin: usize = 0;

  get pixelBytes(): usize {
    return (this.channels as usize) << 2;
  }

  row(y: i32): usize {
    return this.origin + (y as usize) * this.stride;
  }
}

/** Sets `map` to signed bytes, `stride` from one row to the next, times `scale`. */
export function widen(bytes: usize, stride: u32, scale: f32, map: FeatureMap): void {
  const scales = f32x4.splat(scale);
  for (let y = 0; y < map.height; y++, bytes += stride) {
    let to = map.row(y);
    for (let at = bytes, end = bytes + ((map.width * map.channels) as usize); at < end; at += 8, to += 32) {
      const words = v128.load8x8_s(at);
      v128.store(to, f32x4.mul(f32x4.convert_i32x4_s(i32x4.extend_low_i16x8_s(words)), scales));
      v128.store(to, f32x4.mul(f32x4.convert_i32x4_s(i32x4.extend_high_i16x8_s(words)), scales), 16);
    }
  }
}

/** Sets `sum` to `fine` plus `coarse`, each of whose pixels covers 2 to the power `shift` each way. `sum` may be `fine`. */
export function addEnlarged(fine: FeatureMap, coarse: FeatureMap, shift: i32, sum: FeatureMap): void {
  const pixelBytes = fine.pixelBytes;
  for (let y = 0; y < fine.height; y++) {
    let from = fine.row(y);
    let to = sum.row(y);
    for (let x = 0; x < fine.width; x++) {
      const pixel = coarse.row(y >> shift) + ((x >> shift) as usize) * pixelBytes;
      for (let at = pixel; at < pixel + pixelBytes; at += 16, from += 16, to += 16)
        v128.store(to, f32x4.add(v128.load(from), v128.load(at)));
    }
  }
}

/** For fitting: sets each pixel of `coarse` to the sum of its four in `fine`. */
export function sumBlocks(fine: FeatureMap, coarse: FeatureMap): void {
  const pixelBytes = fine.pixelBytes;
  const stride = fine.stride;
  for (let y = 0; y < coarse.height; y++) {
    let from = fine.row(2 * y);
    let to = coarse.row(y);
    for (let x = 0; x < coarse.width; x++, from += pixelBytes) {
      for (const end = to + pixelBytes; to < end; to += 16, from += 16) {
        const upper = f32x4.add(v128.load(from), v128.load(from + pixelBytes));
        const lower = f32x4.add(v128.load(from + stride), v128.load(from + stride + pixelBytes));
        v128.store(to, f32x4.add(upper, lower));
      }
    }
  }
}

/** For fitting: multiplies `gradient` by `leak` wherever `map` is negative. */
export function gate(map: FeatureMap, gradient: FeatureMap, leak: f32): void {
  const leaks = f32x4.splat(leak);
  for (let y = 0; y < map.height; y++) {
    let to = gradient.row(y);
    for (let at = map.row(y), end = at + (map.width as usize) * map.pixelBytes; at < end; at += 16, to += 16)
      v128.store(
        to,
        v128.bitselect(
          v128.load(to),
          f32x4.mul(v128.load(to), leaks),
          f32x4.gt(v128.load(at), f32x4.splat(0)),
        ),
      );
  }
}

/** For fitting: rounds each value to a whole number of its channel's step, from `lowest` to `highest`. */
export function roundValues(map: FeatureMap, steps: usize, lowest: f32, highest: f32): void {
  const pixelBytes = map.pixelBytes;
  for (let y = 0; y < map.height; y++) {
    for (let x = 0, at = map.row(y); x < map.width; x++) {
      for (let step = steps; step < steps + pixelBytes; step += 16, at += 16) {
        const count = f32x4.nearest(f32x4.div(v128.load(at), v128.load(step)));
        v128.store(
          at,
          f32x4.mul(clampLanes(count, f32x4.splat(lowest), f32x4.splat(highest)), v128.load(step)),
        );
      }
    }
  }
}

/** For fitting: clears `gradient` wherever `map` has more than `highest` of its channel's steps. */
export function gateClipped(map: FeatureMap, gradient: FeatureMap, steps: usize, highest: f32): void {
  const pixelBytes = map.pixelBytes;
  for (let y = 0; y < map.height; y++) {
    for (let x = 0, at = map.row(y), to = gradient.row(y); x < map.width; x++) {
      for (let step = steps; step < steps + pixelBytes; step += 16, at += 16, to += 16) {
        const isWithin = f32x4.le(v128.load(at), f32x4.mul(v128.load(step), f32x4.splat(highest)));
        v128.store(to, v128.and(v128.load(to), isWithin));
      }
    }
  }
}

import { BORDER, Level, WHITE } from '../shared/level';
import { Picture, RGB } from '../shared/picture';

/** Sets `level` to the picture's luma, with every pixel known. */
export function readLuma(picture: Picture, level: Level): void {
  const spare = 13 - picture.bits;
  for (let y = 0; y < level.height; y++) {
    for (let x = 0; x < level.width; x += 8) {
      const index = y * picture.width + x;
      let luma = to13Bits(picture.samples(picture.first, index), spare);
      if (picture.model === RGB) {
        const blue = to13Bits(picture.samples(picture.second, index), spare);
        luma = i16x8.avgr_u(luma, i16x8.avgr_u(blue, to13Bits(picture.samples(picture.third, index), spare)));
      }
      v128.store(level.at(x, y), v128.and(luma, i16x8.splat(WHITE as i16)));
    }
  }
}

function to13Bits(samples: v128, spare: i32): v128 {
  return spare >= 0 ? i16x8.shl(samples, spare) : i16x8.shr_u(samples, -spare);
}

/** Marks `count` runs of pixels (pairs of start and length) as unknown. */
export function markUnknown(level: Level, runs: usize, count: i32): void {
  for (let run = runs; run < runs + ((count as usize) << 3); run += 8) {
    const start = load<i32>(run);
    let x = start % level.width;
    let y = start / level.width;
    for (let left = load<i32>(run, 4); left > 0; left--) {
      store<u16>(level.at(x, y), load<u16>(level.at(x, y)) | 1);
      if (++x < level.width) continue;
      x = 0;
      y++;
    }
  }
}

/** Fills the border with the nearest pixels, marked as unknown. */
export function surround(level: Level): void {
  for (let y = 0; y < level.height; y++) {
    const first = i16x8.splat(load<i16>(level.at(0, y)) | 1);
    const last = i16x8.splat(load<i16>(level.at(level.width - 1, y)) | 1);
    for (let x = 0; x < BORDER; x += 8) {
      v128.store(level.at(x - BORDER, y), first);
      v128.store(level.at(level.width + x, y), last);
    }
  }
  for (let y = 1; y <= BORDER; y++) {
    for (let x = -BORDER; x < level.width + BORDER; x += 8) {
      v128.store(level.at(x, -y), v128.or(v128.load(level.at(x, 0)), i16x8.splat(1)));
      v128.store(
        level.at(x, level.height - 1 + y),
        v128.or(v128.load(level.at(x, level.height - 1)), i16x8.splat(1)),
      );
    }
  }
}

/** The 1-3-3-1 mean of four rows, from the one above `at`. */
function meanDown(at: usize, stride: usize): v128 {
  const inner = i16x8.add(v128.load(at), v128.load(at + stride));
  const outer = i16x8.add(v128.load(at - stride), v128.load(at + 2 * stride));
  return i16x8.shr_u(i16x8.add(i16x8.add(i16x8.shl(inner, 1), inner), outer), 3);
}

function halveFour(at: usize, stride: usize, mostUnknown: i32): v128 {
  const left = i32x4.dot_i16x8_s(meanDown(at - 2, stride), i16x8(1, 3, 1, 3, 1, 3, 1, 3));
  const right = i32x4.dot_i16x8_s(meanDown(at + 2, stride), i16x8(3, 1, 3, 1, 3, 1, 3, 1));
  const ones = i16x8.splat(1);
  const unknown = i32x4.dot_i16x8_s(
    i16x8.add(v128.and(v128.load(at), ones), v128.and(v128.load(at + stride), ones)),
    ones,
  );
  const value = v128.and(i32x4.shr_u(i32x4.add(left, right), 3), i32x4.splat(WHITE));
  return i32x4.sub(value, i32x4.gt_s(unknown, i32x4.splat(mostUnknown)));
}

/** Sets at least a box of `coarse`. A pixel is unknown when more than `mostUnknown` of its four are. `fine` must have its border. */
export function halve(
  fine: Level,
  coarse: Level,
  mostUnknown: i32,
  left: i32,
  top: i32,
  width: i32,
  height: i32,
): void {
  const stride = fine.stride as usize;
  for (let y = top; y < top + height; y++) {
    for (let x = left & ~7; x < left + width; x += 8) {
      const at = fine.at(2 * x, 2 * y);
      v128.store(
        coarse.at(x, y),
        i16x8.narrow_i32x4_u(halveFour(at, stride, mostUnknown), halveFour(at + 16, stride, mostUnknown)),
      );
    }
  }
}

/** Copies a box of a level, row after row. It may write seven pixels too many. */
export function cutLevel(level: Level, left: i32, top: i32, width: i32, height: i32, to: usize): void {
  for (let y = top; y < top + height; y++, to += 2 * width) {
    for (let at = 0, from = level.at(left, y); at < 2 * width; at += 16)
      v128.store(to + at, v128.load(from + at));
  }
}

import { Image, scaled } from '../picture/image';
import { multiplyAdd } from '../shared/lanes';

/** How far to each side a ridge is measured, and the most that one pixel adds, so that no edge outweighs a faint line. */
const SIDE = 3;
const CAP: f32 = 0.08;

/** The luma of `target` in lanes 0 and 2, and its difference from the mean of the two others in lanes 1 and 3. */
function valuesAt(target: Image, first: Image, second: Image, at: usize): v128 {
  const others = f32x4.add(v128.load32_splat(first.pixels + at), v128.load32_splat(second.pixels + at));
  return multiplyAdd(others, f32x4(0, -0.5, 0, -0.5), v128.load32_splat(target.pixels + at));
}

/**
 * Sets `ridges` to how far each pixel stands above those on its two sides, averaged both ways along upright or level
 * lines: in the picture and in its difference from two references, over a short reach and then over a long one.
 * All images have one box. `scratch` is as large as they are.
 */
export function measureRidges(
  target: Image,
  first: Image,
  second: Image,
  upright: bool,
  ridges: Image,
  scratch: usize,
): void {
  const width = target.width;
  const bytes = target.bytes;
  const along = upright ? target.stride : 16;
  const breadth = upright ? width : target.height;
  const aside = SIDE * (upright ? 16 : target.stride);
  const fresh = f32x4(1 / 10.0, 1 / 10.0, 1 / 45.0, 1 / 45.0);
  for (let at: usize = 0; at < bytes; at += 16)
    v128.store(ridges.pixels + at, valuesAt(target, first, second, at));
  for (let y = 0, at: usize = 0; y < target.height; y++) {
    for (let x = 0; x < width; x++, at += 16) {
      const place = upright ? x : y;
      let height = f32x4.splat(0);
      if (place >= SIDE && place + SIDE < breadth) {
        const pixel = ridges.pixels + at;
        height = multiplyAdd(
          f32x4.add(v128.load(pixel - aside), v128.load(pixel + aside)),
          f32x4.splat(-0.5),
          v128.load(pixel),
        );
      }
      // The small constant keeps the averages out of the slow, denormal numbers.
      v128.store(
        scratch + at,
        f32x4.add(f32x4.pmin(f32x4.pmax(height, f32x4.splat(-CAP)), f32x4.splat(CAP)), f32x4.splat(1e-12)),
      );
    }
  }
  for (let y = 0, at: usize = 0; y < target.height; y++) {
    for (let x = 0; x < width; x++, at += 16) {
      const before = (upright ? y : x) > 0 ? v128.load(ridges.pixels + at - along) : f32x4.splat(0);
      v128.store(ridges.pixels + at, multiplyAdd(f32x4.sub(v128.load(scratch + at), before), fresh, before));
    }
  }
  for (let y = target.height - 1, at = bytes - 16; y >= 0; y--) {
    for (let x = width - 1; x >= 0; x--, at -= 16) {
      const isLast = upright ? y === target.height - 1 : x === width - 1;
      const after = isLast ? f32x4.splat(0) : v128.load(scratch + at + along);
      const backwards = multiplyAdd(f32x4.sub(v128.load(scratch + at), after), fresh, after);
      v128.store(scratch + at, backwards);
      v128.store(ridges.pixels + at, scaled(f32x4.add(v128.load(ridges.pixels + at), backwards), 0.5));
    }
  }
}

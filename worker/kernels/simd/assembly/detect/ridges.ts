import { Image, scaled } from '../picture/image';
import { multiplyAdd } from '../shared/lanes';

/** How far to each side a ridge is measured, and the most that one pixel adds, so that no edge outweighs a faint line. */
const SIDE = 3;
const CAP: f32 = 0.08;
/** The two reaches, in pixels. */
const SHORT: f32 = 10;
const LONG: f32 = 45;

/** The luma of `target`, and its difference from the mean of the two others, as pairs of floats. */
function readValues(target: Image, first: Image, second: Image, values: usize): void {
  const own = target.pixels;
  const one = first.pixels;
  const other = second.pixels;
  for (let at: usize = 0, end = target.bytes; at < end; at += 16, values += 8) {
    store<f32>(values, load<f32>(own + at));
    store<f32>(values, load<f32>(own + at) - 0.5 * (load<f32>(one + at) + load<f32>(other + at)), 4);
  }
}

/** The running averages, one pixel on. `aside` is 0 where that has no two sides. */
function advance(averages: v128, value: usize, aside: usize): v128 {
  const sides = f32x4.add(v128.load64_splat(value - aside), v128.load64_splat(value + aside));
  const height = multiplyAdd(sides, f32x4.splat(-0.5), v128.load64_splat(value));
  const capped = f32x4.pmin(f32x4.pmax(height, f32x4.splat(-CAP)), f32x4.splat(CAP));
  // The small constant keeps the averages out of the slow, denormal numbers.
  const added = multiplyAdd(capped, f32x4(1 / SHORT, 1 / SHORT, 1 / LONG, 1 / LONG), f32x4.splat(1e-12));
  return multiplyAdd(averages, f32x4(1 - 1 / SHORT, 1 - 1 / SHORT, 1 - 1 / LONG, 1 - 1 / LONG), added);
}

function storeMean(at: usize, averages: v128): void {
  v128.store(at, scaled(f32x4.add(v128.load(at), averages), 0.5));
}

function alongRows(values: usize, ridges: Image): void {
  const width = ridges.width as usize;
  for (let y = 0; y < ridges.height; y++, values += 8 * width) {
    const aside: usize = y >= SIDE && y + SIDE < ridges.height ? 8 * SIDE * width : 0;
    const row = ridges.at(0, y);
    let averages = f32x4.splat(0);
    for (let x: usize = 0; x < width; x++)
      v128.store(row + 16 * x, (averages = advance(averages, values + 8 * x, aside)));
    averages = f32x4.splat(0);
    for (let x = width; x-- > 0;)
      storeMean(row + 16 * x, (averages = advance(averages, values + 8 * x, aside)));
  }
}

/** `averages` is room for one row. */
function alongColumns(values: usize, ridges: Image, averages: usize, isBack: bool): void {
  const width = ridges.width as usize;
  memory.fill(averages, 0, 16 * width);
  for (let i = 0; i < ridges.height; i++) {
    const y = isBack ? ridges.height - 1 - i : i;
    const row = ridges.at(0, y);
    const from = values + 8 * width * (y as usize);
    for (let x: usize = 0; x < width; x++) {
      const aside: usize = x - SIDE < width - 2 * SIDE ? 8 * SIDE : 0;
      const next = advance(v128.load(averages + 16 * x), from + 8 * x, aside);
      v128.store(averages + 16 * x, next);
      if (isBack) storeMean(row + 16 * x, next);
      else v128.store(row + 16 * x, next);
    }
  }
}

/**
 * Sets `upright` and `level` to how far each pixel stands above those on its two sides, averaged both ways along such
 * lines: in the picture and in its difference from two references, over a short reach and then over a long one.
 * All images have one box. `scratch` is as large as they are.
 */
export function measureRidges(
  target: Image,
  first: Image,
  second: Image,
  upright: Image,
  level: Image,
  scratch: usize,
): void {
  readValues(target, first, second, scratch);
  alongRows(scratch, level);
  alongColumns(scratch, upright, scratch + target.bytes / 2, false);
  alongColumns(scratch, upright, scratch + target.bytes / 2, true);
}

import { clamp } from '../shared/flow';
import { multiplyAdd } from '../shared/lanes';
import { Level, WHITE } from '../shared/level';
import { GREY, Picture, RGB } from '../shared/picture';
import { Image, lastLane, scaled } from './image';

// RGB is turned into brightness and two opponent colours. That is a rotation, so distances keep their meaning,
// and a grey picture has exact zeros for colour, as it has in YCbCr.
const RED_BLUE: f32 = 0.40824829;
const GREEN_PURPLE: f32 = 0.23570226;
/** So many rows stay in the processor's cache. */
const BAND = 8;

function within(value: i32, size: i32): i32 {
  return min(max(value, 0), size - 1);
}

/** The swizzle that takes, of eight 16-bit values, those at four places, each counted from the first place. */
function picking(places: v128): v128 {
  const offsets = i32x4.sub(places, i32x4.shuffle(places, places, 0, 0, 0, 0));
  return i32x4.add(i32x4.mul(offsets, i32x4.splat(0x0202)), i32x4.splat(0x80800100 as i32));
}

/** Stores up to four pixels, given a vector for each lane. */
function storePixels(at: usize, count: i32, a: v128, b: v128, c: v128, d: v128): void {
  const abLow = f32x4.shuffle(a, b, 0, 4, 1, 5);
  const cdLow = f32x4.shuffle(c, d, 0, 4, 1, 5);
  const abHigh = f32x4.shuffle(a, b, 2, 6, 3, 7);
  const cdHigh = f32x4.shuffle(c, d, 2, 6, 3, 7);
  v128.store(at, f32x4.shuffle(abLow, cdLow, 0, 1, 4, 5));
  if (count > 1) v128.store(at, f32x4.shuffle(abLow, cdLow, 2, 3, 6, 7), 16);
  if (count > 2) v128.store(at, f32x4.shuffle(abHigh, cdHigh, 0, 1, 4, 5), 32);
  if (count > 3) v128.store(at, f32x4.shuffle(abHigh, cdHigh, 2, 3, 6, 7), 48);
}

/** Reads the image's box. Outside the picture the nearest pixel stands in, as unknown. */
export function crop(picture: Picture, level: Level, image: Image): void {
  for (let top = 0; top < image.height; top += BAND) {
    for (let column = 0; column < image.width; column += 4)
      cropColumns(picture, level, image, column, top, min(top + BAND, image.height));
  }
}

/** Four columns, whose rows all take their samples in the same way. */
function cropColumns(picture: Picture, level: Level, image: Image, column: i32, top: i32, bottom: i32): void {
  const isRgb = picture.model === RGB;
  const unit: f32 = 1 / (((1 << picture.bits) - 1) as f32);
  const neutral = i32x4.splat(1 << (picture.bits - 1));
  const wanted = i32x4.add(i32x4.splat(image.x + column), i32x4(0, 1, 2, 3));
  const columns = i32x4.min_s(i32x4.max_s(wanted, i32x4.splat(0)), i32x4.splat(picture.width - 1));
  const inside = i32x4.neg(i32x4.eq(columns, wanted));
  const x = i32x4.extract_lane(columns, 0);
  const luma = picking(columns);
  const chroma = picking(i32x4.shr_s(columns, picture.shiftX));
  const count = image.width - column;
  for (let row = top, to = image.at(column, top); row < bottom; row++, to += image.stride) {
    const y = within(image.y + row, picture.height);
    const flags = i8x16.swizzle(v128.load(level.at(x, y)), luma);
    const known = f32x4.convert_i32x4_s(y === image.y + row ? v128.andnot(inside, flags) : i32x4.splat(0));
    const first = i8x16.swizzle(picture.samples(picture.first, y * picture.width + x), luma);
    let second = neutral;
    let third = neutral;
    if (picture.model !== GREY) {
      const at = picture.chromaIndex(x, y);
      second = i8x16.swizzle(picture.samples(picture.second, at), chroma);
      third = i8x16.swizzle(picture.samples(picture.third, at), chroma);
    }
    if (isRgb) {
      const both = i32x4.add(second, third);
      const redBlue = floats(i32x4.sub(third, second), unit * RED_BLUE);
      const greenPurple = floats(i32x4.sub(both, i32x4.shl(first, 1)), unit * GREEN_PURPLE);
      storePixels(to, count, floats(i32x4.add(first, both), unit / 3), redBlue, greenPurple, known);
    } else {
      const blue = floats(i32x4.sub(second, neutral), unit);
      storePixels(to, count, floats(first, unit), blue, floats(i32x4.sub(third, neutral), unit), known);
    }
  }
}

function floats(integers: v128, factor: f32): v128 {
  return scaled(f32x4.convert_i32x4_s(integers), factor);
}

/** A pixel's samples in the order of the picture's planes, not yet rounded. */
function samplesOf(picture: Picture, pixel: v128): v128 {
  const peak = ((1 << picture.bits) - 1) as f32;
  if (picture.model !== RGB) {
    const neutral = (1 << (picture.bits - 1)) as f32;
    return multiplyAdd(pixel, f32x4.splat(peak), f32x4(0, neutral, neutral, 0));
  }
  let planes = f32x4.splat(f32x4.extract_lane(pixel, 0));
  planes = multiplyAdd(f32x4(0, -3, 3, 0), f32x4.splat(RED_BLUE * f32x4.extract_lane(pixel, 1)), planes);
  planes = multiplyAdd(f32x4(-6, 3, 3, 0), f32x4.splat(GREEN_PURPLE * f32x4.extract_lane(pixel, 2)), planes);
  return scaled(planes, peak);
}

/** Converts a whole image with `samplesOf`, in place. */
export function toSamples(picture: Picture, image: Image): void {
  for (let at = image.pixels; at < image.pixels + image.bytes; at += 16)
    v128.store(at, samplesOf(picture, v128.load(at)));
}

/** A pixel's brightness as a level holds it, marked as known. */
function lumaOf(picture: Picture, pixel: v128): i32 {
  const towardsGreen: f32 = picture.model === RGB ? 1.5 * GREEN_PURPLE * f32x4.extract_lane(pixel, 2) : 0;
  return ((clamp(f32x4.extract_lane(pixel, 0) - towardsGreen, 0, 1) * (WHITE as f32)) as i32) & WHITE;
}

/** Writes into a level the guessed pixels of an estimate that are surer than `least`, as known. */
export function revealGuess(picture: Picture, estimate: Image, least: f32, level: Level): void {
  let at = estimate.pixels;
  for (let y = estimate.y; y < estimate.y + estimate.height; y++) {
    for (let x = estimate.x; x < estimate.x + estimate.width; x++, at += 16) {
      const pixel = v128.load(at);
      if (lastLane(pixel) > least && lastLane(pixel) < 1) store<u16>(level.at(x, y), lumaOf(picture, pixel));
    }
  }
}

function rounded(picture: Picture, sample: f32): i32 {
  return clamp(sample + 0.5, 0, ((1 << picture.bits) - 1) as f32) as i32;
}

/**
 * Writes the image's unknown pixels over the damage, in the picture and its luma level.
 * `damaged` has a byte for each pixel of the picture: a pixel may be unknown for its chroma alone.
 */
export function coverDamage(image: Image, damaged: usize, picture: Picture, level: Level): void {
  let at = image.pixels;
  for (let y = image.y; y < image.y + image.height; y++) {
    for (let x = image.x; x < image.x + image.width; x++, at += 16) {
      const index = y * picture.width + x;
      if (lastLane(v128.load(at)) > 0 || !load<u8>(damaged + (index as usize))) continue;
      const samples = samplesOf(picture, v128.load(at));
      store<u16>(level.at(x, y), lumaOf(picture, v128.load(at)) | 1);
      picture.setSample(picture.first, index, rounded(picture, f32x4.extract_lane(samples, 0)));
      if (picture.model === GREY) continue;
      picture.setSample(
        picture.second,
        picture.chromaIndex(x, y),
        rounded(picture, f32x4.extract_lane(samples, 1)),
      );
      picture.setSample(
        picture.third,
        picture.chromaIndex(x, y),
        rounded(picture, f32x4.extract_lane(samples, 2)),
      );
    }
  }
}

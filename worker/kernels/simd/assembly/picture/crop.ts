import { clamp } from '../shared/flow';
import { multiplyAdd } from '../shared/lanes';
import { Level, WHITE } from '../shared/level';
import { GREY, Picture, RGB, YUV } from '../shared/picture';
import { Image, lastLane, scaled, withLastLane } from './image';

// RGB is turned into brightness and two opponent colours. That is a rotation, so distances keep their meaning,
// and a grey picture has exact zeros for colour, as it has in YCbCr.
const RED_BLUE: f32 = 0.40824829;
const GREEN_PURPLE: f32 = 0.23570226;
/** So many rows stay in the processor's cache. */
const BAND = 8;

function within(value: i32, size: i32): i32 {
  return min(max(value, 0), size - 1);
}

/** The swizzle that takes, of eight 16-bit values, those at eight places, each counted from the first place. */
function picking(places: v128): v128 {
  const offsets = i16x8.sub(places, i16x8.splat(i16x8.extract_lane_s(places, 0)));
  return i16x8.add(i16x8.mul(offsets, i16x8.splat(0x0202)), i16x8.splat(0x0100));
}

/** Stores up to two pixels of four 16-bit values each, times `scale` and plus `offset`. */
function storeTwo(at: usize, count: i32, pixels: v128, scale: v128, offset: v128): void {
  if (count > 0)
    v128.store(at, multiplyAdd(f32x4.convert_i32x4_s(i32x4.extend_low_i16x8_u(pixels)), scale, offset));
  if (count > 1)
    v128.store(at, multiplyAdd(f32x4.convert_i32x4_s(i32x4.extend_high_i16x8_u(pixels)), scale, offset), 16);
}

/** Eight columns of some rows, which all take their samples in the same way. RGB is left as its planes' samples. */
// prettier-ignore
function cropColumns(picture: Picture, level: Level, image: Image, column: i32, top: i32, bottom: i32): void {
  const model = picture.model, width = picture.width, height = picture.height, stride = image.stride;
  const unit: f32 = model === RGB ? 1 : 1 / (((1 << picture.bits) - 1) as f32);
  const neutral = model === YUV ? -unit * ((1 << (picture.bits - 1)) as f32) : 0;
  const scale = withLastLane(f32x4.splat(unit), 1), offset = f32x4(0, neutral, neutral, 0);
  const wanted = i16x8.add(i16x8.splat(min(max(image.x + column, -8), width) as i16), i16x8(0, 1, 2, 3, 4, 5, 6, 7));
  const columns = i16x8.min_s(i16x8.max_s(wanted, i16x8.splat(0)), i16x8.splat((width - 1) as i16));
  const inside = i16x8.neg(i16x8.eq(columns, wanted));
  const x = i16x8.extract_lane_s(columns, 0) as i32;
  const luma = picking(columns), chroma = picking(i16x8.shr_s(columns, picture.shiftX));
  const count = image.width - column;
  for (let row = image.y + top, end = image.y + bottom, to = image.at(column, top); row < end; row++, to += stride) {
    const y = within(row, height);
    const first = i8x16.swizzle(picture.samples(picture.first, y * width + x), luma);
    let second = i16x8.splat(0), third = second, known = second;
    if (y === row) known = v128.andnot(inside, i8x16.swizzle(v128.load(level.at(x, y)), luma));
    if (model !== GREY) {
      const at = picture.chromaIndex(x, y);
      second = i8x16.swizzle(picture.samples(picture.second, at), chroma);
      third = i8x16.swizzle(picture.samples(picture.third, at), chroma);
    }
    let front = i16x8.shuffle(first, second, 0, 8, 1, 9, 2, 10, 3, 11);
    let back = i16x8.shuffle(third, known, 0, 8, 1, 9, 2, 10, 3, 11);
    storeTwo(to, count, i32x4.shuffle(front, back, 0, 4, 1, 5), scale, offset);
    storeTwo(to + 32, count - 2, i32x4.shuffle(front, back, 2, 6, 3, 7), scale, offset);
    front = i16x8.shuffle(first, second, 4, 12, 5, 13, 6, 14, 7, 15);
    back = i16x8.shuffle(third, known, 4, 12, 5, 13, 6, 14, 7, 15);
    storeTwo(to + 64, count - 4, i32x4.shuffle(front, back, 0, 4, 1, 5), scale, offset);
    storeTwo(to + 96, count - 6, i32x4.shuffle(front, back, 2, 6, 3, 7), scale, offset);
  }
}

/** Turns samples of green, blue and red into brightness and the two opponent colours. */
function rotate(start: usize, end: usize, unit: f32): void {
  const scale = f32x4(unit / 3, unit * RED_BLUE, unit * GREEN_PURPLE, 1);
  for (let at = start; at < end; at += 16) {
    let pixel = f32x4.mul(v128.load(at), f32x4(1, -1, 1, 1));
    pixel = multiplyAdd(v128.load32_splat(at), f32x4(0, 0, -2, 0), pixel);
    pixel = multiplyAdd(v128.load32_splat(at, 4), f32x4(1, 0, 1, 0), pixel);
    pixel = multiplyAdd(v128.load32_splat(at, 8), f32x4(1, 1, 0, 0), pixel);
    v128.store(at, f32x4.mul(pixel, scale));
  }
}

/** Reads the image's box. Outside the picture the nearest pixel stands in, as unknown. */
export function crop(picture: Picture, level: Level, image: Image): void {
  for (let top = 0; top < image.height; top += BAND) {
    const bottom = min(top + BAND, image.height);
    for (let column = 0; column < image.width; column += 8)
      cropColumns(picture, level, image, column, top, bottom);
    if (picture.model === RGB)
      rotate(image.at(0, top), image.at(0, bottom), 1 / (((1 << picture.bits) - 1) as f32));
  }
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
  const end = image.pixels + image.bytes;
  if (picture.model === RGB) {
    for (let at = image.pixels; at < end; at += 16) v128.store(at, samplesOf(picture, v128.load(at)));
    return;
  }
  const offset = samplesOf(picture, f32x4.splat(0));
  const scale = f32x4.sub(samplesOf(picture, f32x4.splat(1)), offset);
  for (let at = image.pixels; at < end; at += 16) v128.store(at, multiplyAdd(v128.load(at), scale, offset));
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

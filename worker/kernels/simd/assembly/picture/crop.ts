import { clamp } from '../shared/field';
import { multiplyAdd } from '../shared/lanes';
import { Level, WHITE } from '../shared/level';
import { GREY, Picture, RGB } from '../shared/picture';
import { Image, lastLane, scaled, withLastLane } from './image';

// RGB is turned into brightness and two opponent colours. That is a rotation, so distances keep their meaning,
// and a grey picture has exact zeros for colour, as it has in YCbCr.
const RED_BLUE: f32 = 0.40824829;
const GREEN_PURPLE: f32 = 0.23570226;

function within(value: i32, size: i32): i32 {
  return min(max(value, 0), size - 1);
}

function colourAt(picture: Picture, x: i32, y: i32): v128 {
  const first = picture.sample(picture.first, y * picture.width + x);
  if (picture.model === GREY) return f32x4(first as f32, 0, 0, 0);
  const second = picture.sample(picture.second, picture.chromaIndex(x, y));
  const third = picture.sample(picture.third, picture.chromaIndex(x, y));
  if (picture.model === RGB) {
    const sums = i32x4(first + second + third, third - second, second + third - 2 * first, 0);
    return f32x4.mul(f32x4.convert_i32x4_s(sums), f32x4(1.0 / 3, RED_BLUE, GREEN_PURPLE, 0));
  }
  const neutral = 1 << (picture.bits - 1);
  return f32x4.convert_i32x4_s(i32x4(first, second - neutral, third - neutral, 0));
}

/** Reads the image's box. Outside the picture the nearest pixel stands in, as unknown. */
export function crop(picture: Picture, level: Level, image: Image): void {
  const scale: f32 = 1 / (((1 << picture.bits) - 1) as f32);
  let at = image.pixels;
  for (let y = image.y; y < image.y + image.height; y++) {
    const row = within(y, picture.height);
    for (let x = image.x; x < image.x + image.width; x++, at += 16) {
      const colour = scaled(colourAt(picture, within(x, picture.width), row), scale);
      v128.store(at, withLastLane(colour, level.knows(x, y) as i32 as f32));
    }
  }
}

/** A pixel's samples in the order of the picture's planes, not yet rounded. */
export function samplesOf(picture: Picture, pixel: v128): v128 {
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
      store<u16>(level.at(x, y), ((clamp(load<f32>(at), 0, 1) * (WHITE as f32)) as i32) | 1);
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

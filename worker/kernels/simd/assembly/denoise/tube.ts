import { mix } from '../shared/flow';
import { multiplyAdd, multiplySubtract } from '../shared/lanes';
import { GREY, Picture } from '../shared/picture';
import { NoiseTables, NoisyTube, PIXEL } from './records';

/** The side of the tiles whose matrices are shrunk. */
const TILE = 16;
const TILE_PIXELS: usize = 256;

/** Turns the last lane from how well a pixel is known into whether it is unknown. The first slice stands in there. */
export function fillUnknown(tube: NoisyTube): void {
  const first = tube.pixels;
  const bytes = tube.bytes;
  for (let slice = 0; slice < tube.slices; slice++) {
    const pixels = tube.slice(slice);
    for (let at: usize = 0; at < bytes; at += PIXEL) {
      if (slice === 0 || load<f32>(pixels + at, 12) > 0.5) store<f32>(pixels + at, 0, 12);
      else v128.store(pixels + at, f32x4.replace_lane(v128.load(first + at), 3, 1));
    }
  }
}

/** The standard deviation of each lane's noise in a tile, and at least that of luma. */
function unitOf(mean: usize, stride: usize, noise: NoiseTables): v128 {
  let sum: f32 = 0;
  for (let y: usize = 2; y < (TILE as usize); y += 4)
    for (let x: usize = 2; x < (TILE as usize); x += 4) sum += load<f32>(mean + y * stride + x * PIXEL);
  const variance = noise.at(sum / 16);
  const deviation = f32x4.sqrt(f32x4.pmax(variance, f32x4.shuffle(variance, variance, 0, 0, 0, 0)));
  return f32x4.div(deviation, f32x4(1, noise.colourWeight, noise.colourWeight, 1));
}

/**
 * Splits the tube into its mean and, for each tile, a matrix of what each slice adds to that, in units of the noise.
 * With 4 `parts` it has pure quaternions; with 1, each channel has a real matrix. `units` gets a quaternion a tile.
 */
// prettier-ignore
export function splitTube(
  tube: NoisyTube, noise: NoiseTables, mean: usize, matrices: usize, matrixBytes: u32, parts: i32, units: usize,
): void {
  const stride = tube.stride, sliceBytes = tube.sliceBytes as usize, end = tube.slice(tube.slices);
  const share = f32x4.div(f32x4(1, 1, 1, 0), f32x4.splat(tube.slices as f32));
  for (let at: usize = 0; at < tube.bytes; at += PIXEL) {
    let sum = f32x4.splat(0);
    for (let from = tube.pixels; from < end; from += sliceBytes) sum = f32x4.add(sum, v128.load(from + at));
    v128.store(mean + at, f32x4.mul(sum, share));
  }
  for (let y = 0; y < tube.height; y += TILE) {
    for (let x = 0; x < tube.width; x += TILE, units += PIXEL) {
      const corner = y * stride + x * PIXEL;
      const unit = unitOf(mean + corner, stride, noise);
      const scale = f32x4.div(f32x4(1, 1, 1, 0), unit);
      v128.store(units, unit);
      let to = matrices;
      for (let from = tube.pixels; from < end; from += sliceBytes) {
        for (let row = corner; row < corner + TILE * stride; row += stride) {
          for (let at = row; at < row + TILE * PIXEL; at += PIXEL, to += 4 * parts) {
            const value = f32x4.mul(f32x4.sub(v128.load(from + at), v128.load(mean + at)), scale);
            if (parts === 4) v128.store(to, f32x4.shuffle(value, value, 3, 0, 1, 2));
            else {
              v128.store32_lane(to, value, 0);
              v128.store32_lane(to + matrixBytes, value, 1);
              v128.store32_lane(to + 2 * matrixBytes, value, 2);
            }
          }
        }
      }
      matrices += (parts === 4 ? 1 : 3) * matrixBytes;
    }
  }
}

/** Adds the first row of each matrix of `splitTube` to its tile of `pilot`. */
// prettier-ignore
export function addResidual(
  tube: NoisyTube, matrices: usize, matrixBytes: u32, parts: i32, units: usize, pilot: usize,
): void {
  const stride = tube.stride;
  for (let y = 0; y < tube.height; y += TILE) {
    for (let x = 0; x < tube.width; x += TILE, units += PIXEL) {
      const corner = pilot + y * stride + x * PIXEL;
      for (let pixel: usize = 0; pixel < TILE_PIXELS; pixel++) {
        const from = matrices + 4 * parts * pixel;
        const next: usize = parts === 4 ? 4 : matrixBytes;
        const first = parts === 4 ? from + 4 : from;
        const value = f32x4(load<f32>(first), load<f32>(first + next), load<f32>(first + 2 * next), 0);
        const at = corner + (pixel / TILE) * stride + (pixel % TILE) * PIXEL;
        v128.store(at, multiplyAdd(value, v128.load(units), v128.load(at)));
      }
      matrices += (parts === 4 ? 1 : 3) * matrixBytes;
    }
  }
}

/**
 * Noise that was clipped at black or white has pulled the mean inwards (Foi). This undoes that in an image of samples,
 * for noise of the given standard deviation in each plane. The polynomial fits the bias to 0.02 of that.
 */
export function declip(pixels: usize, count: i32, peak: f32, first: f32, others: f32): void {
  const deviation = f32x4(first, others, others, 0);
  const slope = f32x4.div(f32x4.splat(0.4), f32x4.pmax(deviation, f32x4.splat(1e-3)));
  const scale = f32x4.mul(deviation, f32x4.splat(0.8));
  for (const end = pixels + (count as usize) * PIXEL; pixels < end; pixels += PIXEL) {
    const value = v128.load(pixels);
    const bias = f32x4.sub(biasAt(f32x4.sub(f32x4.splat(peak), value), slope), biasAt(value, slope));
    v128.store(pixels, multiplyAdd(bias, scale, value));
  }
}

function biasAt(room: v128, slope: v128): v128 {
  const near = f32x4.pmax(f32x4.splat(0), multiplySubtract(room, slope, f32x4.splat(1)));
  const square = f32x4.mul(near, near);
  return f32x4.mul(square, square);
}

function rounded(samples: v128, peak: v128): v128 {
  // Adding 2²³ leaves the nearest whole number in the float's low bits.
  return f32x4.add(f32x4.pmin(peak, f32x4.pmax(f32x4.splat(0), samples)), f32x4.splat(8388608));
}

/**
 * Writes a box of the picture that starts on a whole chroma sample: `noisy`, moved by `strength` towards `clean`.
 * Both point at the box's first pixel, and hold samples in the order of the picture's planes.
 */
// prettier-ignore
export function storeMixed(
  noisy: usize, clean: usize, stride: u32, strength: f32, picture: Picture, x: i32, y: i32, width: i32, height: i32,
): void {
  const peak = f32x4.splat(((1 << picture.bits) - 1) as f32);
  const across = 1 << picture.shiftX, down = 1 << picture.shiftY;
  for (let top = 0; top < height; top += down) {
    const bottom = min(height, top + down);
    for (let left = 0; left < width; left += across) {
      const right = min(width, left + across);
      let sum = f32x4.splat(0);
      for (let row = top; row < bottom; row++) {
        for (let column = left; column < right; column++) {
          const at = row * stride + column * PIXEL;
          const pixel = mix(v128.load(noisy + at), v128.load(clean + at), strength);
          sum = f32x4.add(sum, pixel);
          const index = (y + row) * picture.width + x + column;
          picture.setSample(picture.first, index, i16x8.extract_lane_u(rounded(pixel, peak), 0));
        }
      }
      if (picture.model === GREY) continue;
      const colour = rounded(f32x4.div(sum, f32x4.splat(((bottom - top) * (right - left)) as f32)), peak);
      const index = picture.chromaIndex(x + left, y + top);
      picture.setSample(picture.second, index, i16x8.extract_lane_u(colour, 2));
      picture.setSample(picture.third, index, i16x8.extract_lane_u(colour, 4));
    }
  }
}

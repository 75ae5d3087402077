import { multiplyAdd, multiplySubtract } from '../shared/lanes';
import { blur, smooth, TINY } from './blur';
import { colourWith, Image, lastLanes, withLastLane } from './image';

/** Adds `share` of one image to another of its box. */
export function addShare(image: Image, share: f32, sum: Image): void {
  for (let from = image.pixels, to = sum.pixels, end = to + sum.bytes; to < end; from += 16, to += 16)
    v128.store(to, multiplyAdd(v128.load(from), f32x4.splat(share), v128.load(to)));
}

/** Takes grain of these variances out of the finest detail, by a local Wiener filter (Lee's). The last lane is smoothed. */
function removeGrain(image: Image, variances: v128, scratch: usize): void {
  const bytes = image.bytes;
  const pixels = image.pixels;
  const energy = scratch + bytes;
  smooth(image, pixels, scratch);
  for (let at: usize = 0; at < bytes; at += 16) {
    const detail = f32x4.sub(v128.load(pixels + at), v128.load(scratch + at));
    v128.store(energy + at, multiplyAdd(detail, detail, f32x4.splat(1e-12)));
  }
  for (let round = 0; round < 2; round++) {
    smooth(image, energy, energy + bytes);
    smooth(image, energy + bytes, energy);
  }
  for (let at: usize = 0; at < bytes; at += 16) {
    const soft = v128.load(scratch + at);
    const kept = f32x4.sub(f32x4.splat(1), f32x4.div(variances, v128.load(energy + at)));
    const detail = f32x4.sub(v128.load(pixels + at), soft);
    v128.store(pixels + at, colourWith(multiplyAdd(detail, f32x4.pmax(f32x4.splat(0), kept), soft), soft));
  }
}

/**
 * Gives the hole `amount` of a texture's detail, less its grain, as far as the estimate is less sure than `sure`. What
 * outlasts three blurs by `keep` is not detail. `variances` is one vector, and `scratch` three times an image. The
 * texture is spoilt.
 */
// prettier-ignore
export function addTexture(
  target: Image, estimate: Image, texture: Image, variances: usize, sure: f32, keep: f32, amount: f32, scratch: usize,
): void {
  const bytes = target.bytes, known = target.pixels, guess = estimate.pixels, change = texture.pixels;
  for (let at: usize = 0; at < bytes; at += 16) {
    const unseen: f32 = 1 - load<f32>(guess + at, 12) / sure;
    store<f32>(change + at, load<f32>(known + at, 12) === 0 && unseen > 0 ? unseen : 0, 12);
  }
  removeGrain(texture, v128.load(variances), scratch);
  for (let at: usize = 0; at < bytes; at += 16) {
    const pixel = v128.load(change + at);
    const step = multiplyAdd(f32x4.sub(pixel, v128.load(guess + at)), lastLanes(pixel), f32x4.splat(TINY));
    v128.store(change + at, colourWith(step, pixel));
    v128.store(scratch + at, step);
  }
  for (let pass = 0; pass < 3; pass++) blur(texture, scratch, keep);
  const amounts = withLastLane(f32x4.splat(amount), 0);
  for (let at: usize = 0; at < bytes; at += 16) {
    if (load<f32>(known + at, 12) > 0) continue;
    const step = v128.load(change + at);
    v128.store(guess + at, multiplyAdd(multiplySubtract(lastLanes(step), v128.load(scratch + at), step), amounts, v128.load(guess + at)));
  }
}

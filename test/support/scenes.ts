import { runsOf } from '../../common/masks/runs';
import { RestoreSettings } from '../../common/settings';
import { readChannels, writeChannels } from '../../worker/picture/channels';
import { frameBytes } from '../../worker/picture/frame';
import { applyPatch, patchBytes } from '../../worker/picture/patch';
import { restoreFrames } from '../../worker/restore';
import { openCompleter } from '../../worker/solver/backends';

// Small clips with a known truth. A scene maps x, y and a frame to three channels; a mask maps them to true for damage.

export function randomFrom(seed) {
  return () => (seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0) / 2 ** 32;
}

/** A still picture of waves at many scales, too irregular to guess from around a hole. */
export function texture(seed) {
  const random = randomFrom(seed);
  const waves = Array.from({ length: 24 }, (_, i) => {
    const [frequency, angle] = [0.08 + 0.04 * i, 7 * random()];
    return [frequency * Math.cos(angle), frequency * Math.sin(angle), 7 * random(), 0.05 - 0.0013 * i];
  });
  const sum = (x, y, step) =>
    waves.reduce(
      (total, [u, v, phase, size], i) => (i % step ? total : total + size * Math.sin(u * x + v * y + phase)),
      0,
    );
  return (x, y) => [0.5 + sum(x, y, 1), 0.5 * sum(y, x, 5), 0.5 * sum(x + 40, y, 7)];
}

export const panning = (picture, dx, dy) => (x, y, t) => picture(x + dx * t, y + dy * t);
export const disc = (cx, cy, radius) => (x, y) => Math.hypot(x - cx, y - cy) <= radius;
export const during = (frames, mask) => (x, y, t) => frames.includes(t) && mask(x, y, t);

/** Adds luma noise, blurred across by a box of `size` pixels each way. */
export function grainy(scene, strength, size = 1) {
  const random = randomFrom(5);
  const table = Float32Array.from({ length: 1 << 18 }, () => 2 * (random() + random() + random() - 1.5));
  return (x, y, t) => {
    let noise = 0;
    for (let i = 0; i < size * size; i++)
      noise += table[(t * 16411 + (y + Math.floor(i / size)) * 131 + x + (i % size)) % table.length];
    const [luma, ...chroma] = scene(x, y, t);
    return [luma + (strength * noise) / size, ...chroma];
  };
}

export function clipOf(scene, mask, { frameCount = 7, ...format } = {}) {
  const layout = {
    width: 96,
    height: 64,
    model: 'yuv',
    bits: 8,
    chromaShiftX: 0,
    chromaShiftY: 0,
    alpha: false,
    matrix: 'bt709',
    fullRange: true,
    scan: 'progressive',
    ...format,
  };
  const pixels = layout.width * layout.height;
  const [clean, damage] = [[], []];
  for (let t = 0; t < frameCount; t++) {
    const [channels, bitmap] = [new Float32Array(3 * pixels), new Uint8Array(pixels)];
    for (let i = 0; i < pixels; i++) {
      const [x, y] = [i % layout.width, Math.floor(i / layout.width)];
      const [luma, cb, cr] = scene(x, y, t);
      (layout.model === 'rgb' ? [luma + cr, luma, luma + cb] : [luma, cb, cr]).forEach(
        (value, c) => (channels[c * pixels + i] = value),
      );
      bitmap[i] = mask(x, y, t) ? 255 : 0;
    }
    clean.push(new Uint8Array(frameBytes(layout)).fill(77));
    writeChannels(clean[t], layout, Uint32Array.of(0, pixels), channels);
    damage.push(runsOf(bitmap));
  }
  return { layout, clean, damage, frames: hidden({ layout, clean, damage }, 3) };
}

/** The clean frames with every byte under the mask set to `byte`. */
export function hidden({ layout, clean, damage }, byte) {
  return clean.map((frame, t) => {
    const copy = frame.slice();
    applyPatch(copy, layout, damage[t], new Uint8Array(patchBytes(layout, damage[t])).fill(byte));
    return copy;
  });
}

export async function restorationOf(pool, { layout, frames, damage }, { cache, ...settings } = {}) {
  const readerOf = (items) =>
    async function* ({ from, to }) {
      yield* items.slice(from, to);
    };
  return {
    footage: { layout, frameCount: frames.length, read: readerOf(frames) },
    masks: { read: readerOf(damage) },
    settings: RestoreSettings.parse({ grain: 0, ...settings }),
    completer: await openCompleter(pool, 'simd'),
    pool,
    cache,
  };
}

export async function restoreAll(restoration, range = { from: 0, to: restoration.footage.frameCount }) {
  const restored = [];
  for await (const result of restoreFrames(restoration, range, new AbortController().signal))
    restored.push({ ...result, frame: result.frame.slice() });
  return restored;
}

export async function restore(pool, clip, settings?, range?) {
  return (await restoreAll(await restorationOf(pool, clip, settings), range)).map(({ frame }) => frame);
}

export function channelsOf(frame, layout) {
  const channels = new Float32Array(3 * layout.width * layout.height);
  readChannels(frame, layout, channels);
  return channels;
}

/** PSNR over the damaged pixels of the first channel. */
export function holePsnr({ layout, clean, damage }, frames) {
  let [squares, count] = [0, 0];
  damage.forEach((runs, t) => {
    const [truth, result] = [channelsOf(clean[t], layout), channelsOf(frames[t], layout)];
    for (let i = 0; i < runs.length; i += 2) {
      for (let at = runs[i]; at < runs[i] + runs[i + 1]; at++, count++)
        squares += (truth[at] - result[at]) ** 2;
    }
  });
  return 10 * Math.log10(count / squares);
}

import type { PixelLayout } from '../../common/clip';
import { difference, type Runs } from '../../common/masks/runs';
import { bytesPerSample, type Frame } from '../picture/frame';
import { applyPatch, cutPatch, type Patch } from '../picture/patch';

const samplesIn = (patch: Patch, layout: PixelLayout): Uint8Array | Uint16Array =>
  bytesPerSample(layout) === 2 ? new Uint16Array(patch.buffer) : patch;

/** Fades `repaired` back to `original` across the rings, from the first outwards. What is `solid` keeps its repair. */
export function feather(
  repaired: Frame,
  original: Frame,
  layout: PixelLayout,
  rings: Runs[],
  solid: Runs,
): void {
  const kept = cutPatch(repaired, layout, solid);
  const faded = rings.map((whole, step) => {
    const ring = difference(whole, solid);
    const [patch, before] = [repaired, original].map((frame) => cutPatch(frame, layout, ring));
    const [samples, old] = [samplesIn(patch, layout), samplesIn(before, layout)];
    const share = (step + 1) / (rings.length + 1);
    samples.forEach((sample, i) => (samples[i] = Math.round(sample + share * (old[i] - sample))));
    return { ring, patch };
  });
  // Rings share chroma samples, in which the inner one wins.
  for (const { ring, patch } of faded.reverse()) applyPatch(repaired, layout, ring, patch);
  applyPatch(repaired, layout, solid, kept);
}

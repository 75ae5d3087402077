import type { PixelLayout } from '../../common/clip';
import type { Runs } from '../../common/masks/runs';
import { bytesPerSample, colourPlanes, planesOf, type Frame } from '../picture/frame';
import { damagedSamples } from '../picture/subsampling';

/** New values for the samples that cover a frame's damage: their bytes, plane by plane, in reading order. */
export type Patch = Uint8Array;

/** Calls `visit` with each stretch of a frame's bytes that a patch holds. Returns the patch's size. */
function forEachStretch(
  layout: PixelLayout,
  damage: Runs,
  visit?: (inFrame: number, inPatch: number, bytes: number) => void,
): number {
  const sampleBytes = bytesPerSample(layout);
  let size = 0;
  for (const plane of planesOf(layout).slice(0, colourPlanes(layout))) {
    const runs = damagedSamples(damage, layout, plane);
    for (let i = 0; i < runs.length; i += 2) {
      visit?.(plane.offset + runs[i] * sampleBytes, size, runs[i + 1] * sampleBytes);
      size += runs[i + 1] * sampleBytes;
    }
  }
  return size;
}

export const patchBytes = (layout: PixelLayout, damage: Runs): number => forEachStretch(layout, damage);

/** A view of fewer bytes than this costs more than copying them one by one. */
const FEW = 96;

function copy(from: Uint8Array, start: number, to: Uint8Array, at: number, bytes: number): void {
  if (bytes >= FEW) to.set(from.subarray(start, start + bytes), at);
  else for (let i = 0; i < bytes; i++) to[at + i] = from[start + i];
}

export function cutPatch(frame: Frame, layout: PixelLayout, damage: Runs): Patch {
  const patch = new Uint8Array(patchBytes(layout, damage));
  forEachStretch(layout, damage, (inFrame, inPatch, bytes) => copy(frame, inFrame, patch, inPatch, bytes));
  return patch;
}

export function applyPatch(frame: Frame, layout: PixelLayout, damage: Runs, patch: Patch): void {
  forEachStretch(layout, damage, (inFrame, inPatch, bytes) => copy(patch, inPatch, frame, inFrame, bytes));
}

import type { PixelLayout } from '../../common/clip';
import { forEachSpan, type Runs } from '../../common/masks/runs';
import { colourPlanes, planesOf, samplesOf, type Frame } from './frame';
import { damagedSamples } from './subsampling';

// Channels are three float planes at full size, scaled so that the largest sample is 1:
// R, G, B; or Y, Cb, Cr with chroma centred on 0; or, for grey, Y and two planes of zeros.

const channelOf = (layout: PixelLayout, plane: number): number =>
  layout.model === 'rgb' ? (plane + 1) % 3 : plane;
const zeroOf = (layout: PixelLayout, plane: number): number =>
  layout.model === 'yuv' && plane > 0 ? 2 ** (layout.bits - 1) : 0;

export function readChannels(frame: Frame, layout: PixelLayout, channels: Float32Array): void {
  const { width, height } = layout;
  const scale = 1 / (2 ** layout.bits - 1);
  channels.fill(0, colourPlanes(layout) * width * height, 3 * width * height);
  planesOf(layout)
    .slice(0, colourPlanes(layout))
    .forEach((plane, index) => {
      const [samples, zero] = [samplesOf(frame, layout, plane), zeroOf(layout, index)];
      let at = channelOf(layout, index) * width * height;
      for (let y = 0; y < height; y++) {
        const row = (y >> plane.shiftY) * plane.width;
        for (let x = 0; x < width; x++) channels[at++] = (samples[row + (x >> plane.shiftX)] - zero) * scale;
      }
    });
}

/** A typed array drops the fraction. */
const rounded = (value: number, peak: number): number =>
  value > 0 ? (value < peak ? value + 0.5 : peak) : 0;

/** For a plane that has a sample for each pixel. */
function writeRuns(
  samples: Uint8Array | Uint16Array,
  runs: Runs,
  channel: Float32Array,
  zero: number,
  peak: number,
): void {
  for (let i = 0; i < runs.length; i += 2) {
    for (let at = runs[i], end = at + runs[i + 1]; at < end; at++)
      samples[at] = rounded(zero + peak * channel[at], peak);
  }
}

/** Writes the samples that cover damage, and no others. */
export function writeChannels(frame: Frame, layout: PixelLayout, damage: Runs, channels: Float32Array): void {
  const { width, height } = layout;
  const peak = 2 ** layout.bits - 1;
  planesOf(layout)
    .slice(0, colourPlanes(layout))
    .forEach((plane, index) => {
      const [samples, zero] = [samplesOf(frame, layout, plane), zeroOf(layout, index)];
      const channel = channels.subarray(channelOf(layout, index) * width * height);
      const runs = damagedSamples(damage, layout, plane);
      if (plane.shiftX + plane.shiftY === 0) return writeRuns(samples, runs, channel, zero, peak);
      forEachSpan(runs, plane.width, (row, first, length) => {
        const [top, bottom] = [row << plane.shiftY, Math.min(height, (row + 1) << plane.shiftY)];
        for (let column = first; column < first + length; column++) {
          const left = column << plane.shiftX;
          const right = Math.min(width, (column + 1) << plane.shiftX);
          let sum = 0;
          for (let y = top; y < bottom; y++) for (let x = left; x < right; x++) sum += channel[y * width + x];
          const value = zero + (peak * sum) / ((bottom - top) * (right - left));
          samples[row * plane.width + column] = rounded(value, peak);
        }
      });
    });
}

import type { PixelLayout } from '../../../common/clip';
import { planesOf, samplesOf, type Frame } from '../../picture/frame';

/**
 * Copies a frame into a larger one, starting at column `left`, and repeats its last column and rows to the edges.
 * ffmpeg's own padding crops an odd size first.
 */
export function place(frame: Frame, layout: PixelLayout, canvas: Frame, whole: PixelLayout, left = 0): void {
  if (layout.width === whole.width && layout.height === whole.height) return canvas.set(frame);
  const wholePlanes = planesOf(whole);
  planesOf(layout).forEach((plane, index) => {
    const { width, height, shiftX } = wholePlanes[index];
    const [from, to] = [samplesOf(frame, layout, plane), samplesOf(canvas, whole, wholePlanes[index])];
    for (let y = 0; y < height; y++) {
      const start = Math.min(y, plane.height - 1) * plane.width;
      const at = y * width + (left >> shiftX);
      to.set(from.subarray(start, start + plane.width), at);
      to.fill(from[start + plane.width - 1], at + plane.width, (y + 1) * width);
    }
  });
}

/** Two pictures side by side. The second starts on a whole chroma sample. */
export function doubled(layout: PixelLayout): PixelLayout {
  const step = 2 ** layout.chromaShiftX;
  return { ...layout, width: 2 * step * Math.ceil(layout.width / step) };
}

import type { PixelLayout } from '../../common/clip';
import { countPixels, runsOf } from '../../common/masks/runs';
import { planesOf, samplesOf, type Frame } from '../picture/frame';

/** A changed chroma sample changes every pixel that it colours. */
export function changedPixels(before: Frame, after: Frame, layout: PixelLayout): number {
  if (Buffer.compare(before, after) === 0) return 0;
  const changed = new Uint8Array(layout.width * layout.height);
  for (const plane of planesOf(layout)) {
    const { width, shiftX, shiftY } = plane;
    const [a, b] = [before, after].map((frame) => samplesOf(frame, layout, plane));
    for (let i = 0; i < a.length; i++) {
      if (a[i] === b[i]) continue;
      const [x, y] = [(i % width) << shiftX, Math.floor(i / width) << shiftY];
      const right = Math.min(layout.width, x + (1 << shiftX));
      for (let row = y; row < y + (1 << shiftY); row++)
        changed.fill(255, row * layout.width + x, row * layout.width + right);
    }
  }
  return countPixels(runsOf(changed));
}

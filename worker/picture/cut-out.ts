import type { PixelLayout } from '../../common/clip';
import { clippedBox, type Box, type Size } from '../../common/geometry';
import { bytesPerSample, frameBytes, planesOf, type Frame } from './frame';

/** A cut-out starts on a whole chroma sample of both fields. */
const ALIGNMENT = 4;

/** The smallest box that can be cut out, and holds the part of `box` that is in the picture. */
export function alignedBox(box: Box, size: Size): Box {
  const [x, y] = [box.x, box.y].map((edge) => ALIGNMENT * Math.floor(edge / ALIGNMENT));
  const [width, height] = [box.x + box.width - x, box.y + box.height - y].map(
    (length) => ALIGNMENT * Math.ceil(length / ALIGNMENT),
  );
  return clippedBox({ x, y, width, height }, size);
}

export const layoutOfBox = (layout: PixelLayout, { width, height }: Box): PixelLayout => ({
  ...layout,
  width,
  height,
});

function forEachRow(
  layout: PixelLayout,
  box: Box,
  visit: (inFrame: number, inCut: number, bytes: number) => void,
): void {
  const [planes, sample] = [planesOf(layout), bytesPerSample(layout)];
  planesOf(layoutOfBox(layout, box)).forEach(({ offset, width, height, shiftX, shiftY }, index) => {
    const plane = planes[index];
    for (let row = 0; row < height; row++) {
      const first = ((box.y >> shiftY) + row) * plane.width + (box.x >> shiftX);
      visit(plane.offset + first * sample, offset + row * width * sample, width * sample);
    }
  });
}

/** An aligned box of a frame, as a frame of its own. */
export function cutOut(frame: Frame, layout: PixelLayout, box: Box): Frame {
  const cut = new Uint8Array(frameBytes(layoutOfBox(layout, box)));
  forEachRow(layout, box, (inFrame, inCut, bytes) =>
    cut.set(frame.subarray(inFrame, inFrame + bytes), inCut),
  );
  return cut;
}

export function pasteIn(frame: Frame, layout: PixelLayout, box: Box, cut: Frame): void {
  forEachRow(layout, box, (inFrame, inCut, bytes) => frame.set(cut.subarray(inCut, inCut + bytes), inFrame));
}

import type { PixelLayout } from '../../common/clip';
import type { Size } from '../../common/geometry';

/** A picture's planes, one after another with no padding, as in ffmpeg's planar raw video. */
export type Frame = Uint8Array;

export interface PlaneGeometry extends Size {
  /** Where the plane starts in the frame, in bytes. */
  offset: number;
  shiftX: number;
  shiftY: number;
}

export const bytesPerSample = ({ bits }: PixelLayout): number => (bits > 8 ? 2 : 1);

/** The number of planes that hold colour, which leaves out alpha. */
export const colourPlanes = ({ model }: PixelLayout): number => (model === 'grey' ? 1 : 3);

export function planesOf(layout: PixelLayout): PlaneGeometry[] {
  let offset = 0;
  return Array.from({ length: colourPlanes(layout) + Number(layout.alpha) }, (_, index) => {
    const isChroma = layout.model === 'yuv' && (index === 1 || index === 2);
    const [shiftX, shiftY] = isChroma ? [layout.chromaShiftX, layout.chromaShiftY] : [0, 0];
    const [width, height] = [Math.ceil(layout.width / 2 ** shiftX), Math.ceil(layout.height / 2 ** shiftY)];
    const plane = { offset, width, height, shiftX, shiftY };
    offset += width * height * bytesPerSample(layout);
    return plane;
  });
}

export function frameBytes(layout: PixelLayout): number {
  return (
    planesOf(layout).reduce((sum, { width, height }) => sum + width * height, 0) * bytesPerSample(layout)
  );
}

/** A view of one plane's samples. A frame of two-byte samples starts at an even offset. */
export function samplesOf(frame: Frame, layout: PixelLayout, plane: PlaneGeometry): Uint8Array | Uint16Array {
  const [buffer, start, count] = [frame.buffer, frame.byteOffset + plane.offset, plane.width * plane.height];
  return layout.bits > 8 ? new Uint16Array(buffer, start, count) : new Uint8Array(buffer, start, count);
}

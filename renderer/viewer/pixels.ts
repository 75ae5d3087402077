import type { Box } from '../../common/geometry';
import type { Picture, Repair } from '../../common/pictures';
import type { Still } from './frame-cache';
import { describeInspection, inspect, type Inspection } from './inspection';

/** Makes the faintest change plain to see. */
export const DIFFERENCE_GAIN = 4;

export function imageOf({ rgba, width, height }: Picture): ImageData {
  return new ImageData(
    new Uint8ClampedArray(rgba.buffer as ArrayBuffer, rgba.byteOffset, rgba.length),
    width,
    height,
  );
}

export function canvasOf(picture: Picture): OffscreenCanvas {
  const canvas = new OffscreenCanvas(picture.width, picture.height);
  canvas.getContext('2d')?.putImageData(imageOf(picture), 0, 0);
  return canvas;
}

function differenceOf(piece: Box & Picture, original: Picture): Picture {
  const rgba = new Uint8ClampedArray(piece.rgba.length).fill(255);
  for (let y = 0, at = 0; y < piece.height; y++) {
    const end = at + 4 * piece.width;
    const offset = 4 * ((piece.y + y) * original.width + piece.x) - at;
    for (; at < end; at++) {
      if (at % 4 !== 3) rgba[at] = DIFFERENCE_GAIN * Math.abs(piece.rgba[at] - original.rgba[at + offset]);
    }
  }
  return { ...piece, rgba: new Uint8Array(rgba.buffer) };
}

/** Draws the still, with `repair` over it if there is one. */
export function paintStill(
  context: CanvasRenderingContext2D,
  { picture, shrink }: Still,
  repair: Repair | null,
): void {
  context.putImageData(imageOf(picture), 0, 0);
  context.imageSmoothingQuality = 'medium';
  for (const piece of repair?.pieces ?? []) {
    const { x, y, width, height } = piece;
    if (shrink === 1) context.putImageData(imageOf(piece), x, y);
    else context.drawImage(canvasOf(piece), x / shrink, y / shrink, width / shrink, height / shrink);
  }
}

/** Black where the repair changes nothing. */
export function paintDifference(
  context: CanvasRenderingContext2D,
  { picture, shrink }: Still,
  repair: Repair | null,
): void {
  context.fillRect(0, 0, picture.width, picture.height);
  if (shrink !== 1) return;
  for (const piece of repair?.pieces ?? [])
    context.putImageData(imageOf(differenceOf(piece, picture)), piece.x, piece.y);
}

export function applyInspection(context: CanvasRenderingContext2D, inspection: Inspection): void {
  if (!describeInspection(inspection)) return;
  const image = context.getImageData(0, 0, context.canvas.width, context.canvas.height);
  inspect(image.data, image.width, inspection);
  context.putImageData(image, 0, 0);
}

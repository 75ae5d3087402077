import type { Edges } from '../../../common/corrections';
import type { Place, Size } from '../../../common/geometry';
import { clamp } from '../../../common/numbers';
import type { PlaneGeometry } from '../../picture/frame';
import type { Jitter } from './jitter';

/** Sample (x, y) of the result comes from (xx·x + xy·y + x0, yx·x + yy·y + y0) of the source. */
export interface Placement {
  xx: number;
  xy: number;
  x0: number;
  yx: number;
  yy: number;
  y0: number;
}

/** Cropping takes this share of the width and of the height from each side. */
const CROP = 0.03;
/** More than this is no weave: a share of the picture's size, and radians. */
const LARGEST_SHIFT = 0.06;
const LARGEST_TURN = 0.035;
/** Less than this many pixels is not worth resampling for. */
const LEAST_SHIFT = 0.04;

export interface Steadying {
  strength: number;
  edges: Edges;
  /** The height of a picture's row in rows of its frame, and the row of the frame that is its first. */
  rowHeight: number;
  firstRow: number;
}

/** Undoes jitter. It gives nothing if the picture may stay as it is. */
export function placementOf(
  jitter: Jitter,
  { width, height }: Size,
  steadying: Steadying,
): Placement | undefined {
  const { strength, edges, rowHeight, firstRow } = steadying;
  const limited = (value: number, limit: number): number => strength * clamp(value, -limit, limit);
  const [x, y] = [limited(jitter.x, LARGEST_SHIFT * width), limited(jitter.y, LARGEST_SHIFT * height)];
  const turn = limited(jitter.turn, LARGEST_TURN);
  if (edges === 'fill' && Math.hypot(x, y, (turn * width) / 2) < LEAST_SHIFT) return undefined;
  const zoom = edges === 'crop' ? 1 - 2 * CROP : 1;
  const [cos, sin] = [zoom * Math.cos(turn), zoom * Math.sin(turn)];
  const [xx, xy, yx, yy] = [cos, -sin * rowHeight, sin / rowHeight, cos];
  const [middleX, middleY] = [(width - 1) / 2, ((height * rowHeight - 1) / 2 - firstRow) / rowHeight];
  return {
    ...{ xx, xy, x0: middleX + x - xx * middleX - xy * middleY },
    ...{ yx, yy, y0: middleY + y - yx * middleX - yy * middleY },
  };
}

export const placed = ({ xx, xy, x0, yx, yy, y0 }: Placement, x: number, y: number): Place => ({
  x: xx * x + xy * y + x0,
  y: yx * x + yy * y + y0,
});

/** The same placement, in the samples of a plane. */
export function onPlane(placement: Placement, { shiftX, shiftY }: PlaneGeometry): Placement {
  const [across, down] = [2 ** shiftX, 2 ** shiftY];
  const [left, top] = [(across - 1) / 2, (down - 1) / 2];
  const { x, y } = placed(placement, left, top);
  const { xx, xy, yx, yy } = placement;
  return {
    xx,
    xy: (xy * down) / across,
    x0: (x - left) / across,
    yx: (yx * across) / down,
    yy,
    y0: (y - top) / down,
  };
}

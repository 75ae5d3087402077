import type { ClipInfo } from '../../common/clip';
import type { Size } from '../../common/geometry';
import { clamp } from '../../common/numbers';

export interface Point {
  x: number;
  y: number;
}

/** What is in view, whatever the size of the pane. */
export interface Viewport {
  /** The screen's own pixels to a row of the picture, so that 1 is sharp on a screen of any density. */
  zoom: number;
  centre: Point;
}

export interface Stage {
  picture: Size;
  pixelAspect: number;
  /** In CSS pixels. */
  pane: Size;
  /** The screen's pixels to a CSS pixel. */
  density: number;
}

/** Where the picture lies in a pane, in CSS pixels. */
export interface Placement {
  left: number;
  top: number;
  scaleX: number;
  scaleY: number;
}

export const ZOOMS = [0.125, 0.25, 0.5, 1, 2, 3, 4, 6, 8, 12, 16];
const MOST_ZOOM = ZOOMS[ZOOMS.length - 1];
const MARGIN = 8;

export function fitted({ picture, pixelAspect, pane, density }: Stage): Viewport {
  const scale = Math.min(
    (pane.width - 2 * MARGIN) / (picture.width * pixelAspect),
    (pane.height - 2 * MARGIN) / picture.height,
  );
  return {
    zoom: clamp(scale * density, 0.01, MOST_ZOOM),
    centre: { x: picture.width / 2, y: picture.height / 2 },
  };
}

export function placementOf({ zoom, centre }: Viewport, { pixelAspect, pane, density }: Stage): Placement {
  const scaleY = zoom / density;
  const scaleX = scaleY * pixelAspect;
  const snap = (position: number): number => Math.round(position * density) / density;
  return {
    left: snap(pane.width / 2 - centre.x * scaleX),
    top: snap(pane.height / 2 - centre.y * scaleY),
    scaleX,
    scaleY,
  };
}

export function toPicture({ x, y }: Point, { left, top, scaleX, scaleY }: Placement): Point {
  return { x: (x - left) / scaleX, y: (y - top) / scaleY };
}

/** The centre stays on the picture, so that it cannot be lost off the edge. */
function centredOn(zoom: number, x: number, y: number, { picture }: Stage): Viewport {
  return { zoom, centre: { x: clamp(x, 0, picture.width), y: clamp(y, 0, picture.height) } };
}

export function panned(viewport: Viewport, by: Point, stage: Stage): Viewport {
  const { scaleX, scaleY } = placementOf(viewport, stage);
  return centredOn(
    viewport.zoom,
    viewport.centre.x - by.x / scaleX,
    viewport.centre.y - by.y / scaleY,
    stage,
  );
}

/** The point `anchor` of the picture stays where it is on screen. */
export function zoomed({ zoom, centre }: Viewport, wanted: number, stage: Stage, anchor = centre): Viewport {
  const next = clamp(wanted, Math.min(ZOOMS[0], fitted(stage).zoom), MOST_ZOOM);
  const keep = (axis: 'x' | 'y'): number => anchor[axis] + ((centre[axis] - anchor[axis]) * zoom) / next;
  return centredOn(next, keep('x'), keep('y'), stage);
}

/** A moving picture may be softened down to this many pixels, where the view is too small to show them all anyway. */
const QUICK_PIXELS = 600_000;

/** By how much a frame may be shrunk at `zoom`: with no loss that the screen would show, and for speed. */
export function shrinksFor(
  { layout, pixelAspect }: ClipInfo,
  zoom: number,
): { sharp: number; quick: number } {
  const excess = Math.min(16, 1 / (zoom * Math.max(1, pixelAspect)));
  const sharp = Math.max(1, Math.floor(excess));
  const softened = Math.ceil(Math.min(excess, Math.sqrt((layout.width * layout.height) / QUICK_PIXELS)));
  return { sharp, quick: Math.max(sharp, softened) };
}

import type { PixelLayout } from '../../../common/clip';
import { clippedBox, grownBox, type Box, type Place, type Size } from '../../../common/geometry';
import { clamp } from '../../../common/numbers';
import { planesOf, samplesOf, type Frame } from '../../picture/frame';
import { interpolate } from '../grid';
import { CELL_COUNT, CELL_GRID } from './cells';
import { pathOf, type MotionHistory } from './jitter';
import { onPlane, placed, type Placement } from './placement';

// The edges that steadying uncovers are taken from the nearest picture that shows them, as in the full-frame
// stabilisation of Matsushita and others. Each tile has its own motion, and is matched in level to what lies beside it.

/** A tile of the result with uncovered pixels, the place in the stretch of a picture that shows them, and the motion to it. */
export interface EdgeTile {
  box: Box;
  place: number;
  shift: Place;
}

const TILE = 16;
/** The nearest pixel will do for what lies less than this far outside. */
const NEAR = 0.5;
/** A picture is of no use where it differs by more than this share of white from what lies beside the edge. */
const MISMATCH = 0.07;

const beyond = ({ width, height }: Size, x: number, y: number): number =>
  Math.max(0, -x, x - width + 1, -y, y - height + 1);

/** `places` are those in the stretch that may be borrowed from, the best first. */
export function planEdges(placement: Placement, history: MotionHistory, places: number[]): EdgeTile[] {
  const { size } = history;
  const paths = Array.from({ length: 2 * CELL_COUNT }, (_, coordinate) => pathOf(history, coordinate));
  const shifts = places.map((place) => paths.map((path) => path[place]));
  const tiles: EdgeTile[] = [];
  const plan = (x: number, y: number): boolean => {
    const box = clippedBox({ x, y, width: TILE, height: TILE }, size);
    const corners = [y, y + box.height - 1]
      .flatMap((row) => [placed(placement, x, row), placed(placement, x + box.width - 1, row)])
      .filter((corner) => beyond(size, corner.x, corner.y) > NEAR);
    if (corners.length === 0) return false;
    const column = ((x + TILE / 2) * CELL_GRID.columns) / size.width - 0.5;
    const row = ((y + TILE / 2) * CELL_GRID.rows) / size.height - 0.5;
    const missing = (u: number, v: number): number =>
      Math.max(NEAR, ...corners.map((corner) => beyond(size, corner.x + u, corner.y + v)));
    let [best, least]: [EdgeTile | undefined, number] = [undefined, missing(0, 0) - NEAR / 2];
    for (let i = 0; i < places.length && least > NEAR; i++) {
      const [u, v] = interpolate(CELL_GRID, shifts[i], column, row, []);
      if (missing(u, v) < least)
        [best, least] = [{ box, place: places[i], shift: { x: u, y: v } }, missing(u, v) - NEAR / 2];
    }
    if (best) tiles.push(best);
    return true;
  };
  // What is covered is convex, so each row is walked from both ends.
  for (let y = 0; y < size.height; y += TILE) {
    let [left, right] = [0, TILE * Math.floor((size.width - 1) / TILE)];
    while (left <= right && plan(left, y)) left += TILE;
    while (right > left && plan(right, y)) right -= TILE;
  }
  return tiles;
}

type Samples = Uint8Array | Uint16Array;

/** Catmull and Rom's cubic. */
const cubic = (a: number, b: number, c: number, d: number, t: number): number =>
  b + 0.5 * t * (c - a + t * (2 * a - 5 * b + 4 * c - d + t * (3 * (b - c) + d - a)));

function sampleAt(samples: Samples, { width, height }: Size, x: number, y: number): number {
  const [across, down] = [clamp(x, 0, width - 1), clamp(y, 0, height - 1)];
  const [b, top] = [Math.floor(across), Math.floor(down)];
  const [a, c, d] = [Math.max(0, b - 1), Math.min(width - 1, b + 1), Math.min(width - 1, b + 2)];
  const along = (row: number): number => {
    const start = clamp(row, 0, height - 1) * width;
    return cubic(samples[start + a], samples[start + b], samples[start + c], samples[start + d], across - b);
  };
  return cubic(along(top - 1), along(top), along(top + 1), along(top + 2), down - top);
}

/** Writes the uncovered pixels of a tile of `result`, from the picture that was planned for it. */
export function fillEdge(
  result: Frame,
  other: Frame,
  layout: PixelLayout,
  placement: Placement,
  tile: EdgeTile,
): void {
  const peak = 2 ** layout.bits - 1;
  for (const [index, plane] of planesOf(layout).entries()) {
    const [to, from] = [result, other].map((frame) => samplesOf(frame, layout, plane));
    const [across, down] = [2 ** plane.shiftX, 2 ** plane.shiftY];
    const [u, v] = [tile.shift.x / across, tile.shift.y / down];
    const map = onPlane(placement, plane);
    const box = { x: tile.box.x / across, y: tile.box.y / down, width: TILE / across, height: TILE / down };
    const visit = (
      part: Box,
      step: number,
      use: (at: number, place: Place, outside: number) => void,
    ): void => {
      const { x: left, y: top, width, height } = clippedBox(part, plane);
      for (let y = top; y < top + height; y += step) {
        for (let x = left; x < left + width; x += step) {
          const place = placed(map, x, y);
          use(y * plane.width + x, place, beyond(plane, place.x, place.y));
        }
      }
    };

    const gaps: number[] = [];
    visit(grownBox(box, 4), 3, (at, { x, y }, outside) => {
      if (outside === 0 && beyond(plane, x + u, y + v) === 0)
        gaps.push(to[at] - sampleAt(from, plane, x + u, y + v));
    });
    const offset = gaps.reduce((sum, gap) => sum + gap, 0) / (gaps.length + 1);
    const mismatch = gaps.reduce((sum, gap) => sum + Math.abs(gap - offset), 0) / (gaps.length + 1);
    if (index === 0 && mismatch > MISMATCH * peak) return;
    visit(box, 1, (at, { x, y }, outside) => {
      if (outside > NEAR) to[at] = clamp(Math.round(sampleAt(from, plane, x + u, y + v) + offset), 0, peak);
    });
  }
}

import type { Size } from '../geometry';
import type { Offset } from './keyframes';
import type { Shape } from './mask';
import type { Runs } from './runs';
import { runsOfSpans, SpanCollector } from './spans';

type Point = readonly [x: number, y: number];
type Disc = readonly [x: number, y: number, radius: number];

/** The first pixel whose centre lies at or after `position`. */
const pixelFrom = (position: number): number => Math.ceil(position - 0.5);

/** Takes positions in the shape's own space, and keeps the pixels whose centres they cover. */
class Filler {
  readonly collector: SpanCollector;

  constructor(
    size: Size,
    private readonly offset: Offset,
  ) {
    this.collector = new SpanCollector(size);
  }

  /** Visits the centre of each row between `top` and `bottom` that lands in the picture. */
  rows(top: number, bottom: number, visit: (y: number) => void): void {
    const end = Math.min(pixelFrom(bottom), this.collector.size.height - this.offset.dy);
    for (let row = Math.max(pixelFrom(top), -this.offset.dy); row < end; row++) visit(row + 0.5);
  }

  span(y: number, left: number, right: number): void {
    const { dx, dy } = this.offset;
    this.collector.add(y - 0.5 + dy, pixelFrom(left) + dx, pixelFrom(right) + dx);
  }
}

const crossing = (a: Point, b: Point, y: number): number =>
  a[0] + ((b[0] - a[0]) * (y - a[1])) / (b[1] - a[1]);

/** The two straight sides of the outline that wraps both discs; none if one disc holds the other. */
function tangents([ax, ay, ar]: Disc, [bx, by, br]: Disc): [Point, Point][] {
  const distance = Math.hypot(bx - ax, by - ay);
  if (distance <= Math.abs(ar - br)) return [];
  const [ux, uy] = [(bx - ax) / distance, (by - ay) / distance];
  const along = (ar - br) / distance;
  const across = Math.sqrt(1 - along * along);
  return [across, -across].map((side) => {
    const [nx, ny] = [ux * along - uy * side, uy * along + ux * side];
    return [
      [ax + nx * ar, ay + ny * ar],
      [bx + nx * br, by + ny * br],
    ];
  });
}

/** The area that a disc sweeps from `a` to `b`. It is convex, so each row is one span. */
function fillSweep(filler: Filler, a: Disc, b: Disc): void {
  const sides = tangents(a, b);
  const discs = [a, b];
  filler.rows(Math.min(a[1] - a[2], b[1] - b[2]), Math.max(a[1] + a[2], b[1] + b[2]), (y) => {
    let left = Infinity;
    let right = -Infinity;
    for (const disc of discs) {
      const squared = disc[2] ** 2 - (y - disc[1]) ** 2;
      if (squared < 0) continue;
      left = Math.min(left, disc[0] - Math.sqrt(squared));
      right = Math.max(right, disc[0] + Math.sqrt(squared));
    }
    for (const side of sides) {
      if (side[0][1] <= y === side[1][1] <= y) continue;
      const x = crossing(side[0], side[1], y);
      left = Math.min(left, x);
      right = Math.max(right, x);
    }
    filler.span(y, left, right);
  });
}

/** Fills by the non-zero rule, so that a lasso which overlaps itself leaves no gap. */
function fillPolygon(filler: Filler, points: readonly Point[]): void {
  const rows = new Map<number, { x: number; turn: number }[]>();
  points.forEach((a, i) => {
    const b = points[(i + 1) % points.length];
    filler.rows(Math.min(a[1], b[1]), Math.max(a[1], b[1]), (y) => {
      if (!rows.has(y)) rows.set(y, []);
      rows.get(y)?.push({ x: crossing(a, b, y), turn: Math.sign(b[1] - a[1]) });
    });
  });
  for (const [y, crossings] of rows) {
    let winding = 0;
    crossings.sort((a, b) => a.x - b.x);
    crossings.forEach(({ x, turn }, i) => {
      if (winding !== 0) filler.span(y, crossings[i - 1].x, x);
      winding += turn;
    });
  }
}

/** The pixels whose centres lie in `shape`, once it is moved by `offset`. */
export function fillShape(shape: Shape, offset: Offset, size: Size): Runs {
  const filler = new Filler(size, offset);
  switch (shape.kind) {
    case 'spans':
      return runsOfSpans(shape.spans, size, offset.dx, offset.dy);
    case 'stroke':
      shape.dabs.forEach((dab, i) => fillSweep(filler, shape.dabs[Math.max(0, i - 1)], dab));
      break;
    case 'line':
      fillSweep(filler, [...shape.from, shape.width / 2], [...shape.to, shape.width / 2]);
      break;
    case 'rectangle':
      filler.rows(shape.y, shape.y + shape.height, (y) => filler.span(y, shape.x, shape.x + shape.width));
      break;
    case 'lasso':
      fillPolygon(filler, shape.points);
  }
  return filler.collector.runs();
}

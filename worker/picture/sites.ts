import { clippedBox, grownBox, type Box, type Size } from '../../common/geometry';
import { forEachSpan, type Runs } from '../../common/masks/runs';

/** A piece of damage that is repaired as one. */
export interface Site {
  /** The bounds of the damage that this site answers for. */
  core: Box;
  /** The core and its ring. */
  box: Box;
}

interface Cell {
  column: number;
  row: number;
  pixels: number;
  left: number;
  top: number;
  right: number;
  bottom: number;
}

const CELL_BITS = 3;
const CELL = 1 << CELL_BITS;
/** Thin damage is cut into pieces of this length. Thick damage stays whole, so that its ring surrounds it. */
const SHORTEST_CORE = 64;
const RING = 7;
const WIDEST_RING = 24;

const keyOf = (column: number, row: number): number => row * 4096 + column;

function cellsOf(damage: Runs, width: number): Map<number, Cell> {
  const cells = new Map<number, Cell>();
  forEachSpan(damage, width, (y, x, length) => {
    const row = y >> CELL_BITS;
    for (let left = x, right; left < x + length; left = right) {
      const column = left >> CELL_BITS;
      right = column === (x + length - 1) >> CELL_BITS ? x + length : (column + 1) * CELL;
      let cell = cells.get(keyOf(column, row));
      if (!cell)
        cells.set(keyOf(column, row), (cell = { column, row, pixels: 0, left, top: y, right, bottom: y }));
      cell.pixels += right - left;
      if (left < cell.left) cell.left = left;
      if (right > cell.right) cell.right = right;
      cell.bottom = y + 1;
    }
  });
  return cells;
}

/** Empties `cells` into groups of cells that touch. */
function clustersOf(cells: Map<number, Cell>): Cell[][] {
  const clusters: Cell[][] = [];
  for (const [key, seed] of cells) {
    const cluster = [seed];
    cells.delete(key);
    for (const { column, row } of cluster) {
      for (let around = 0; around < 9; around++) {
        const neighbourKey = keyOf(column + (around % 3) - 1, row + Math.floor(around / 3) - 1);
        const neighbour = cells.get(neighbourKey);
        if (neighbour && cells.delete(neighbourKey)) cluster.push(neighbour);
      }
    }
    clusters.push(cluster);
  }
  return clusters;
}

/** The side of the largest square of wholly damaged cells, in pixels. */
function thicknessOf(cluster: Cell[]): number {
  const squares = new Map<number, number>();
  const squareAt = (column: number, row: number): number => squares.get(keyOf(column, row)) ?? 0;
  let largest = 0;
  const solid = cluster.filter(({ pixels }) => pixels === CELL * CELL);
  for (const { column, row } of solid.sort((a, b) => a.row - b.row || a.column - b.column)) {
    const side =
      1 + Math.min(squareAt(column - 1, row), squareAt(column, row - 1), squareAt(column - 1, row - 1));
    squares.set(keyOf(column, row), side);
    largest = Math.max(largest, side);
  }
  return largest * CELL;
}

function boundsOf(cells: Cell[]): Box {
  let { left, top, right, bottom } = cells[0];
  for (const cell of cells) {
    left = Math.min(left, cell.left);
    top = Math.min(top, cell.top);
    right = Math.max(right, cell.right);
    bottom = Math.max(bottom, cell.bottom);
  }
  return { x: left, y: top, width: right - left, height: bottom - top };
}

function coresOf(cells: Cell[], longest: number): Box[] {
  const bounds = boundsOf(cells);
  const { x, y, width, height } = bounds;
  const [length, pieces] = [Math.max(width, height), Math.ceil(Math.max(width, height) / longest)];
  if (pieces === 1) return [bounds];
  const cut = (length * Math.floor(pieces / 2)) / pieces;
  const isFirst = (cell: Cell): boolean =>
    (width > height ? (cell.column + 0.5) * CELL - x : (cell.row + 0.5) * CELL - y) < cut;
  return [
    ...coresOf(cells.filter(isFirst), longest),
    ...coresOf(
      cells.filter((cell) => !isFirst(cell)),
      longest,
    ),
  ];
}

/** Covers the damage with sites whose cores are at most `longestCore` pixels long. */
export function planSites(damage: Runs, size: Size, longestCore: number): Site[] {
  return clustersOf(cellsOf(damage, size.width)).flatMap((cluster) => {
    const thickness = thicknessOf(cluster);
    const ring = Math.min(WIDEST_RING, RING + Math.floor(thickness * 0.25));
    const longest = Math.min(longestCore, Math.max(SHORTEST_CORE, 5 * thickness));
    return coresOf(cluster, longest).map((core) => ({ core, box: clippedBox(grownBox(core, ring), size) }));
  });
}

/** Whether a square of this side fits into some damage. */
export const isThick = (damage: Runs, size: Size, side: number): boolean =>
  clustersOf(cellsOf(damage, size.width)).some((cluster) => thicknessOf(cluster) >= side);

import type { Box, Size } from '../../common/geometry';
import { forEachSpan, runsOf, type Runs } from '../../common/masks/runs';

/** A multiple of every chroma subsampling, so that all that a repair changes lies in the cells of its damage. */
const CELL = 32;

/** Boxes that cover the damage and do not overlap. */
export function boxesAround(damage: Runs, { width, height }: Size): Box[] {
  const columns = Math.ceil(width / CELL);
  const cells = new Uint8Array(columns * Math.ceil(height / CELL));
  forEachSpan(damage, width, (y, x, length) => {
    const row = Math.floor(y / CELL) * columns;
    cells.fill(255, row + Math.floor(x / CELL), row + Math.ceil((x + length) / CELL));
  });
  const boxes: Box[] = [];
  forEachSpan(runsOf(cells), columns, (row, column, count) => {
    const [x, y] = [column * CELL, row * CELL];
    boxes.push({ x, y, width: Math.min(count * CELL, width - x), height: Math.min(CELL, height - y) });
  });
  return boxes;
}

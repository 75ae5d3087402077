import { clamp } from '../../common/numbers';

/** Nodes in rows, each with `parts` numbers. */
export interface NodeGrid {
  columns: number;
  rows: number;
  parts: number;
}

/** Sets `result` to the numbers at a place, counted in nodes. Beyond the grid they are those at its edge. */
export function interpolate(
  { columns, rows, parts }: NodeGrid,
  values: ArrayLike<number>,
  x: number,
  y: number,
  result: number[],
): number[] {
  const [across, down] = [clamp(x, 0, columns - 1.0001), clamp(y, 0, rows - 1.0001)];
  const [right, below] = [across % 1, down % 1];
  const upper = parts * (Math.floor(down) * columns + Math.floor(across));
  const lower = upper + parts * columns;
  for (let part = 0; part < parts; part++) {
    const top = values[upper + part] * (1 - right) + values[upper + parts + part] * right;
    const bottom = values[lower + part] * (1 - right) + values[lower + parts + part] * right;
    result[part] = top + (bottom - top) * below;
  }
  return result;
}

/** An array on the device, as [z][y][x]. */
export type Floats = number[][][];

/** The float that a program is computing. */
export interface Cell {
  thread: { x: number; y: number; z: number };
}

/** Whole division that a GPU's inexact reciprocal cannot upset. */
export function quotient(index: number, size: number): number {
  return Math.floor((index + 0.5) / size);
}

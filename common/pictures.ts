import type { Box, Size } from './geometry';
import type { RepairedSite, SolverReport } from './reports';

/** Pixels for the screen: 8-bit RGBA, converted with the clip's own matrix and range. */
export interface Picture extends Size {
  rgba: Uint8Array;
}

/** The parts of a frame that its repair changes, to be drawn over the original. */
export interface Repair {
  frame: number;
  pieces: (Box & Picture)[];
  sites?: RepairedSite[];
  report?: SolverReport;
}

import type { Size } from '../../common/geometry';
import { unionOf } from '../../common/masks/rasterise';
import type { Candidate } from './candidate';
import { searchLevel, searchSize } from './features';
import { columnAt, type Line } from './lines/lines';
import { runsOfRegion, type Region } from './regions';
import type { Surroundings } from './traits';

/** A scratch's pieces lie within this many pixels of one line. In the next picture it may have wandered by as much. */
const ASTRAY = 3.5;
/** Log-odds for each doubling of a scratch's length, from this share of the picture, and for each neighbour that has it too. */
const PER_DOUBLING = 1.6;
const USUAL_LENGTH = 0.45;
const PER_NEIGHBOUR = 0.4;
const CLEAREST = 6;
const BIAS = -2.5;
/** Level lines are mostly ledges and markings, so one counts only where it differs from both references. */
const RESTLESS = 0.3;
const LEVEL_AND_CALM = -7;

const isUpright = ({ box }: Region): boolean => box.height >= box.width;
const isScratch = ({ scratch }: Region): boolean => scratch > 0;
const isInLine = (line: Region, piece: Region): boolean =>
  Math.abs(isUpright(line) ? piece.x - line.x : piece.y - line.y) < ASTRAY;

/**
 * A broken scratch is one mark, and its faint pieces stand or fall with the rest. `steady` lines are left to
 * `steadyLines`: only their motion over many frames tells them from poles.
 */
export function scratchesOf(
  regions: Region[],
  { before, after }: Surroundings,
  steady: Line[],
  size: Size,
): Candidate[] {
  const scale = 2 ** searchLevel(size);
  const isOnSteady = (piece: Region): boolean =>
    isUpright(piece) &&
    steady.some(
      (line) =>
        Math.abs(columnAt(line, scale * piece.y, size) - scale * piece.x) < scale * ASTRAY + line.width,
    );
  const lines: Region[][] = [];
  for (const piece of regions
    .filter((region) => isScratch(region) && !isOnSteady(region))
    .sort((a, b) => b.pixels.length - a.pixels.length)) {
    const line = lines.find(([first]) => isInLine(first, piece));
    if (line) line.push(piece);
    else lines.push([piece]);
  }
  const { width, height } = searchSize(size);
  return lines.map((line) => {
    const [first] = line;
    const length = line.reduce(
      (sum, { box }) => sum + (isUpright(first) ? box.height / height : box.width / width),
      0,
    );
    const neighbours = [...before, ...after].filter((others) =>
      others.some((other) => isScratch(other) && isInLine(first, other)),
    );
    return {
      kind: 'scratch',
      runs: unionOf(line.map((piece) => runsOfRegion(piece, size))),
      evidence:
        Math.min(CLEAREST, first.peak / 2 + first.mean) +
        PER_DOUBLING * Math.log2(Math.min(1, length) / USUAL_LENGTH) +
        PER_NEIGHBOUR * (neighbours.length - 4) +
        (isUpright(first) || first.spike > RESTLESS ? 0 : LEVEL_AND_CALM) +
        BIAS,
    };
  });
}

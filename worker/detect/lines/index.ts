import { transposed, type Size } from '../../../common/geometry';
import { growRuns } from '../../../common/masks/grow';
import { clamp } from '../../../common/numbers';
import { flowLevel, medianMotion, type Vectors } from '../../motion/flow';
import { mean, median } from '../../statistics';
import { allDone } from '../../threads/in-order';
import { HOPELESS, type Candidate, type Detector } from '../candidate';
import { isScannedSideways, marks } from '../marks';
import { flowsBetween, reducedForSearch, shotAround } from '../references';
import { columnAt, runsAlong, type Course, type Line } from './lines';

// Steady scratches, told from poles by their motion (after Newson and others). The network finds those that flicker.

const REACH = 8;
/** The picture's motion is read this far to each side of a line, in pixels of the flow's level. */
const [BESIDE, AFAR] = [6, 20];
/** Few poles have looks as good as these log-odds. */
const FLAWLESS = 10;

/** The lines of a nearby frame, and the motion of each step between it and the frame on its near side. */
interface Neighbour {
  lines: Line[];
  flows: Vectors[];
}

/** A line in another frame, with how far it and the picture beside it moved to get there, forwards in time. */
interface Reference {
  line: Line;
  moved: number;
  carried: number;
  /** The match before it, and the motion from there. */
  from: Line;
  flows: Vectors[];
}

const typical = (lines: Line[], trait: Exclude<keyof Line, 'masses' | 'isLevel'>): number =>
  median(lines.map((line) => line[trait]));
const middleOf = ({ top, bottom }: Line): number => (top + bottom) / 2;

/** How far the picture on both sides of a line would carry it sideways. */
function carriedBy(motion: Vectors, line: Line, distance: number, size: Size): number {
  const away = line.width / 2 + distance * 2 ** motion.level;
  const places = [];
  for (let i = 0; i < 32; i++) {
    const y = line.top + ((i + 0.5) / 32) * (line.bottom - line.top);
    const x = columnAt(line, y, size) + (i % 2 ? away : -away);
    places.push(line.isLevel ? { x: y, y: x } : { x, y });
  }
  const { dx, dy } = medianMotion(motion, places);
  return line.isLevel ? dy - line.slope * dx : dx - line.slope * dy;
}

function isAlike(a: Line, b: Line): boolean {
  const ratio = a.contrast / b.contrast;
  const shared = Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top);
  return (
    a.isLevel === b.isLevel &&
    ratio > 0.4 &&
    ratio < 2.5 &&
    Math.abs(a.width - b.width) < 1 + a.width / 3 &&
    shared > (a.bottom - a.top) / 2 &&
    Math.abs(a.slope - b.slope) < 0.015
  );
}

/** Follows a line through the frames on one side, until it has been missing twice running. */
function follow(start: Line, side: Neighbour[], direction: number, size: Size): Reference[] {
  const wander = Math.max(2.5, size.height / 200);
  const references: Reference[] = [];
  let [line, carried, missing] = [start, 0, 0];
  for (let i = 0; i < side.length && missing < 2; i++) {
    for (const flow of side[i].flows) carried += carriedBy(flow, line, BESIDE, size);
    const flows = side.slice(i - missing, i + 1).flatMap((neighbour) => neighbour.flows);
    const [from, y, expected] = [line, middleOf(line), carried];
    const options = side[i].lines
      .filter((other) => isAlike(from, other))
      .map((other) => ({
        line: other,
        moved: direction * (columnAt(other, y, size) - columnAt(from, y, size)),
        carried: expected,
        from,
        flows,
      }));
    // Where the picture has a line of its own to offer, that is the likelier match.
    const distance = ({ moved }: Reference): number =>
      Math.min(Math.abs(moved - expected), Math.abs(moved) + 0.75);
    const best = options.sort((a, b) => distance(a) - distance(b)).at(0);
    if (best && distance(best) < wander) {
      references.push(best);
      [line, carried, missing] = [best.line, 0, 0];
    } else missing++;
  }
  return references;
}

/**
 * How much a line slips against the picture, over what error and parallax could explain. A pole goes with the
 * picture, or crosses it steadily; a scratch stays about where it is, and trembles on its own.
 */
function freedomOf(references: Reference[], girth: number, level: number): number {
  const sizeOf = (of: (reference: Reference) => number): number =>
    mean(references.map((reference) => Math.abs(of(reference))));
  const error = 0.06 + 0.02 * 2 ** level + 0.25 * mean(references.map(({ line }) => line.crookedness));
  const drift = Math.abs(mean(references.map(({ moved }) => moved)));
  // A hairline that creeps is a scratch all the same.
  const solidity = clamp((girth - 1.5) / 1.25 + Math.max(0, drift - 1), 0.15, 1.2);
  const shared = Math.min(
    sizeOf(({ moved }) => moved),
    sizeOf(({ carried }) => carried),
  );
  return sizeOf(({ moved, carried }) => moved - carried) / (error + 0.2 * shared + solidity * drift);
}

/** The line's own place, with the shape that it keeps over time. A scratch fades wherever the picture matches it. */
function steadied(line: Line, all: Line[], size: Size): Course {
  const slope = Math.round(typical(all, 'slope') * size.height) / size.height;
  const [top, bottom] = [
    Math.min(line.top, typical(all, 'top')),
    Math.max(line.bottom, typical(all, 'bottom')),
  ];
  const gap = size.height / 5;
  return {
    isLevel: line.isLevel,
    x: columnAt(line, middleOf(line), size) - slope * (middleOf(line) - size.height / 2),
    slope,
    top: top < gap ? 0 : top,
    bottom: bottom > size.height - gap ? size.height : bottom,
    width: Math.max(1, typical(all, 'width')),
  };
}

/** The log-odds that a line is a scratch. docs/detection.md says where the weights come from. */
function evidenceOf(line: Line, all: Line[], matches: Reference[], size: Size): number {
  const girth = typical(all, 'width') / Math.max(1, size.height / 720);
  const looks =
    7 * line.coverage +
    3 * typical(all, 'coverage') -
    0.85 * Math.log(typical(all, 'crookedness') + 0.05) -
    2.7 * Math.log(typical(all, 'parting') + 0.05) -
    2.3 * Math.log(girth) -
    100 * Math.abs(typical(all, 'slope')) +
    0.45 * Math.log(all.length - 1) -
    7;
  const freedomAmong = (references: Reference[]): number => freedomOf(references, girth, flowLevel(size));
  // Where the picture is plain, a strong scratch drags the flow beside it along.
  const fromAfar = (match: Reference): Reference => ({
    ...match,
    carried: match.flows.reduce((sum, flow) => sum + carriedBy(flow, match.from, AFAR, size), 0),
  });
  const freedom = Math.max(freedomAmong(matches), looks > FLAWLESS ? freedomAmong(matches.map(fromAfar)) : 0);
  // No looks make a scratch of a line that moves with the picture, but a flawless one need only tremble.
  const needed = 0.9 * Math.exp(-0.3 * Math.max(0, looks - FLAWLESS));
  return Math.min(looks + 2.2 * Math.log(Math.min(freedom, 6)), 8 * Math.log(freedom / needed));
}

/** Weighs each line of a frame by how it behaves in the frames around it. */
function candidatesOf(lines: Line[], before: Neighbour[], after: Neighbour[], picture: Size): Candidate[] {
  return lines.flatMap((line) => {
    const size = line.isLevel ? transposed(picture) : picture;
    const matches = [...follow(line, before, -1, size), ...follow(line, after, 1, size)];
    if (matches.length < 2) return [];
    const all = [line, ...matches.map((match) => match.line)];
    const evidence = evidenceOf(line, all, matches, size);
    if (evidence <= HOPELESS) return [];
    // The margin takes in its soft edge, and shows the correction how far the repair errs.
    return {
      kind: 'scratch',
      runs: growRuns(runsAlong(steadied(line, all, size), size), 1, picture),
      evidence,
    };
  });
}

export const steadyLines: Detector = {
  kinds: ['scratch'],
  reach: Math.max(REACH, marks.reach),
  async detect(sequence, motion, index) {
    const all = (await reducedForSearch(sequence, index)).lines;
    const upright = all.filter(({ isLevel }) => !isLevel);
    // Otherwise level lines are ledges and markings, whose motion is hard to tell.
    const lines =
      upright.length < all.length && (await isScannedSideways(sequence, motion, index)) ? all : upright;
    if (lines.length === 0) return [];
    const [before, after] = await allDone(
      (await shotAround(sequence, index, REACH)).map((end) => {
        const step = Math.sign(end - index) * sequence.fields;
        return allDone(
          Array.from(
            { length: Math.abs(end - index) / sequence.fields },
            async (_, i): Promise<Neighbour> => {
              const [near, far] = [index + i * step, index + (i + 1) * step];
              const flows = await flowsBetween(sequence, motion, Math.min(near, far), Math.max(near, far));
              return { lines: (await reducedForSearch(sequence, far)).lines, flows };
            },
          ),
        );
      }),
    );
    return candidatesOf(lines, before, after, sequence.layout);
  },
};

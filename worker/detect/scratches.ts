import { transposed, type Size } from '../../common/geometry';
import type { Runs } from '../../common/masks/runs';
import { SpanCollector } from '../../common/masks/spans';
import { clamp } from '../../common/numbers';
import { median } from '../statistics';
import { HOPELESS, type Candidate } from './candidate';
import { columnAt, type Line } from './lines/lines';
import { searchLevel, searchSize } from './packed';
import { isSideways, type Region } from './regions';
import { lengthOf, type Surroundings } from './traits';

/** A scratch's pieces lie within this many pixels of one line. In the next picture it may have wandered by as much. */
const ASTRAY = 3.5;
/** Log-odds for each doubling of a scratch's length, from this share of the picture, and for each neighbour that has it too. */
const PER_DOUBLING = 3;
const USUAL_LENGTH = 0.7;
const PER_NEIGHBOUR = 0.55;
const CLEAREST = 7;
const BIAS = -4.2;
/** The picture's own lines, such as a door frame, change little from one picture to the next. */
const [PER_SPIKE, LARGEST_SPIKE] = [5, 0.35];
/** Log-odds for each pixel of thickness beyond `THIN`. They hold for a faint line whose motion is in doubt: a pole that something passes. */
const [THIN, PER_PIXEL] = [4, -2];
/** A line within this share of a side is the edge of the scan. */
const SIDE = 0.02;
/** A band's edges are set for so many pixels at once, from so many around. It runs on to an edge that is this near. */
const [STRIDE, RUNNING, NEAR_EDGE] = [4, 41, 0.2];
/** Where a line is wider than this, it has run into something else. */
const WIDEST = 12;
/** A scratch has faint side lobes, which would tint its repair from the ring. */
const LOBE = 1;
/** Level lines are mostly ledges and markings, so one counts only where it differs from both references, or on a sideways scan. */
const RESTLESS = 0.3;
const LEVEL_AND_CALM = -3;

const isUpright = ({ box }: Region): boolean => box.height >= box.width;
const isScratch = ({ scratch }: Region): boolean => scratch > 0;
const isInLine = (line: Region, piece: Region): boolean =>
  Math.abs(isUpright(line) ? piece.x - line.x : piece.y - line.y) < ASTRAY;

/** One picture alone may have a level line by chance. */
export const isSidewaysScan = ({ before, after, size }: Surroundings): boolean =>
  [...before, ...after].filter((others) => isSideways(others, size)).length > 1;

/** The first and the last pixel across a line, at one step along it. */
interface Edge {
  along: number;
  low: number;
  high: number;
}

function edgesOf(pieces: Region[], width: number): Edge[] {
  const edges = new Map<number, Edge>();
  for (const pixel of pieces.flatMap(({ pixels }) => Array.from(pixels))) {
    const place = [pixel % width, Math.floor(pixel / width)];
    const [across, along] = isUpright(pieces[0]) ? place : place.reverse();
    const { low = across, high = across } = edges.get(along) ?? {};
    edges.set(along, { along, low: Math.min(low, across), high: Math.max(high, across) });
  }
  return [...edges.values()].filter(({ low, high }) => high - low < WIDEST).sort((a, b) => a.along - b.along);
}

function priorOfPole({ spike, doubt }: Region, edges: Edge[]): number {
  const thickness = median(edges.map(({ low, high }) => high - low));
  return PER_PIXEL * clamp(thickness - THIN, 0, 2) * clamp(2 - 4 * spike, 0, 1) * clamp(doubt / 0.4, 0, 1);
}

/** A band with the running medians of a line's edges. It bridges the gaps, and leaves out what merely touches the line. */
function bandAlong(edges: Edge[], upright: boolean, size: Size): Runs {
  const [scale, { width, height }] = [2 ** searchLevel(size), searchSize(size)];
  const length = upright ? height : width;
  const [first, last] = [edges[0].along, edges[edges.length - 1].along];
  const [start, end] = [
    first < NEAR_EDGE * length ? 0 : first,
    last > (1 - NEAR_EDGE) * length ? length : last + 1,
  ];
  const collector = new SpanCollector(size);
  for (let along = start, nearest = 0; along < end; along += STRIDE) {
    while (edges[nearest + 1]?.along <= along + STRIDE / 2) nearest++;
    const from = clamp(nearest - (RUNNING >> 1), 0, Math.max(0, edges.length - RUNNING));
    const near = edges.slice(from, from + RUNNING);
    const [low, high] = [median(near.map(({ low }) => low)), median(near.map(({ high }) => high)) + 1];
    const across = [Math.round(low - LOBE), Math.round(high + LOBE)];
    const stretch = [along, Math.min(end, along + STRIDE)];
    const [[left, right], [top, bottom]] = upright ? [across, stretch] : [stretch, across];
    for (let y = scale * top; y < scale * bottom; y++) collector.add(y, scale * left, scale * right);
  }
  return collector.runs();
}

/**
 * A broken scratch is one mark, and its faint pieces stand or fall with the rest. `steady` lines are left to
 * `steadyLines`: only their motion over many frames tells them from poles.
 */
export function scratchesOf(
  regions: Region[],
  surroundings: Surroundings,
  steady: Line[],
  size: Size,
): Candidate[] {
  const scale = 2 ** searchLevel(size);
  const isOnSteady = (piece: Region): boolean =>
    steady.some((line) => {
      if (line.isLevel === isUpright(piece)) return false;
      const [across, along] = line.isLevel ? [piece.y, piece.x] : [piece.x, piece.y];
      const place = columnAt(line, scale * along, line.isLevel ? transposed(size) : size);
      return Math.abs(place - scale * across) < scale * ASTRAY + line.width;
    });
  const lines: Region[][] = [];
  for (const piece of regions.filter(isScratch).sort((a, b) => lengthOf(b) - lengthOf(a))) {
    const line = lines.find(([first]) => isInLine(first, piece));
    if (line) line.push(piece);
    else lines.push([piece]);
  }
  const { width, height } = searchSize(size);
  const { before, after } = surroundings;
  const isTurned = isSidewaysScan(surroundings);
  return lines.flatMap((line) => {
    const [first] = line;
    const across = isUpright(first) ? first.x / width : first.y / height;
    if (across < SIDE || across > 1 - SIDE || isOnSteady(first)) return [];
    const edges = edgesOf(line, width);
    const length = edges.length / (isUpright(first) ? height : width);
    const neighbours = [...before, ...after].filter((others) =>
      others.some((other) => isScratch(other) && isInLine(first, other)),
    );
    const best = Math.max(...line.map(({ peak, mean }) => peak / 2 + mean));
    const evidence =
      Math.min(CLEAREST, best) +
      PER_DOUBLING * Math.log2(Math.min(1, length) / USUAL_LENGTH) +
      PER_SPIKE * Math.min(LARGEST_SPIKE, first.spike) +
      priorOfPole(first, edges) +
      PER_NEIGHBOUR * (neighbours.length - 4) +
      (isUpright(first) || isTurned || Math.max(first.spike, first.farSpike) > RESTLESS
        ? 0
        : LEVEL_AND_CALM) +
      BIAS;
    return evidence > HOPELESS
      ? { kind: 'scratch', runs: bandAlong(edges, isUpright(first), size), evidence }
      : [];
  });
}

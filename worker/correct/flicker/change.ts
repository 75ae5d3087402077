import type { PixelLayout } from '../../../common/clip';
import type { Size } from '../../../common/geometry';
import { clamp } from '../../../common/numbers';
import type { Heap } from '../../kernels/simd/heap';
import { NODE_SPACING, vectorsOf, type Flow } from '../../motion/flow';
import { smallLevel } from '../../motion/pyramid';
import { median, spread } from '../../statistics';
import { defineTask } from '../../threads/task';
import { interpolate, type NodeGrid } from '../grid';
import {
  CELL_COLUMNS,
  CELL_COSINES,
  CELL_ROWS,
  CELLS,
  cosinesAt,
  evaluate,
  amplitudesOf,
  normalEquations,
} from './cosine-fit';
import { rangeOf, type Thumbnail } from './thumbnail';

// How the light changes from one picture to the next: a gain and an offset that vary smoothly across the picture,
// fitted along the motion by reweighted least squares (Ohuchi and others; Pitié and others).

/**
 * Nodes from edge to edge of a picture. Each has a gain and an offset for luma, which make it gain · luma + offset,
 * and a tint and an offset for each colour, which make it gain · colour + tint · luma + offset.
 */
export const LIGHT_GRID: NodeGrid = { columns: 15, rows: 9, parts: 6 };

export interface LightChange {
  /** At the earlier picture's nodes. */
  nodes: Float32Array;
  /** The motion of most of the picture, in nodes. */
  shift: [number, number];
  /** The mean luma. */
  level: number;
}

/** Places that both pictures show: the cell of each, how far to trust it, and by channel its mean and its change. */
interface Samples {
  cells: number[];
  trust: number[];
  means: number[][];
  changes: number[][];
}

const STEP = 1 / 255;
/** A difference across two samples that halves the trust in the one between them. */
const EDGE = 20 * STEP;
const ROUNDS = 5;
const MOST_SAMPLES = 6000;
/** Errors of nearby samples go together, so this many count as one. */
const REDUNDANCY = 8;

const NODE_COSINES = Array.from({ length: LIGHT_GRID.columns * LIGHT_GRID.rows }, (_, node) =>
  cosinesAt(
    (node % LIGHT_GRID.columns) / (LIGHT_GRID.columns - 1),
    Math.floor(node / LIGHT_GRID.columns) / (LIGHT_GRID.rows - 1),
  ),
);

interface Order {
  from: Thumbnail;
  to: Thumbnail;
  flow: Flow;
  layout: PixelLayout;
}

function sampleAt(channel: Float32Array, { width, height }: Size, x: number, y: number): number {
  const across = clamp(x, 0, width - 1.001);
  const down = clamp(y, 0, height - 1.001);
  const corner = Math.floor(down) * width + Math.floor(across);
  const right = across - Math.floor(across);
  const top = channel[corner] + (channel[corner + 1] - channel[corner]) * right;
  const bottom = channel[corner + width] + (channel[corner + width + 1] - channel[corner + width]) * right;
  return top + (bottom - top) * (down - Math.floor(down));
}

/** At an edge, the least error of motion looks like a change of light. */
function trustAt({ channels: [luma], width, height }: Thumbnail, x: number, y: number): number {
  const at = y * width + x;
  const across = luma[x + 1 < width ? at + 1 : at] - luma[x > 0 ? at - 1 : at];
  const down = luma[y + 1 < height ? at + width : at] - luma[y > 0 ? at - width : at];
  return 1 / (1 + (across * across + down * down) / EDGE ** 2);
}

function samplesOf(heap: Heap, { from, to, flow, layout }: Order): Samples {
  const { width, height } = from;
  const { black, white } = rangeOf(layout);
  const [vectors, motion] = [vectorsOf(heap, flow), [0, 0]];
  const flowGrid = { columns: flow.columns, rows: flow.rows, parts: 2 };
  const scale = 2 ** (smallLevel(layout) - flow.level);
  const nodeAt = (place: number): number => ((place + 0.5) * scale) / NODE_SPACING - 0.5;
  const samples: Samples = { cells: [], trust: [], means: [[], [], []], changes: [[], [], []] };
  const step = Math.ceil((width * height) / MOST_SAMPLES);
  for (let y = 0; y < height; y++) {
    for (let x = y % step; x < width; x += step) {
      interpolate(flowGrid, vectors, nodeAt(x), nodeAt(y), motion);
      const u = Math.round(x + motion[0] / scale);
      const v = Math.round(y + motion[1] / scale);
      if (!(u >= 0 && v >= 0 && u < width && v < height)) continue;
      // Each picture is moved by half of what is left, so interpolation costs both the same contrast.
      const halfX = (x + motion[0] / scale - u) / 2;
      const halfY = (y + motion[1] / scale - v) / 2;
      for (let channel = 0; channel < 3; channel++) {
        const before = sampleAt(from.channels[channel], from, x - halfX, y - halfY);
        const after = sampleAt(to.channels[channel], to, u + halfX, v + halfY);
        if (channel === 0) {
          if (!(Math.min(before, after) > black + STEP && Math.max(before, after) < white - 4 * STEP)) break;
          const row = Math.floor((y * CELL_ROWS) / height);
          samples.cells.push(row * CELL_COLUMNS + Math.floor((x * CELL_COLUMNS) / width));
          samples.trust.push(trustAt(from, x, y));
        }
        samples.means[channel].push((before + after) / 2);
        samples.changes[channel].push(after - before);
      }
    }
  }
  return samples;
}

/** For each cell, the weighted sums of the values and of level · value. */
function sumsOf(cells: number[], weights: number[], levels: number[], values: number[]): Float64Array {
  const sums = new Float64Array(2 * CELLS);
  for (let i = 0; i < cells.length; i++) {
    sums[2 * cells[i]] += weights[i] * values[i];
    sums[2 * cells[i] + 1] += weights[i] * levels[i] * values[i];
  }
  return sums;
}

/** Each channel's change as a line in the mean of both pictures' luma, so that the noise of neither flattens it. */
function fitChanges({ cells, trust, means, changes }: Samples, level: number): Float64Array[] {
  const levels = means[0].map((mean) => mean - level);
  const typical = median(spread(changes[0], 500));
  let lines = CELL_COSINES.map((): number[] => [typical, 0]);
  for (let round = 1; ; round++) {
    const errors = changes[0].map((change, i) =>
      Math.abs(change - lines[cells[i]][0] - lines[cells[i]][1] * levels[i]),
    );
    const deviation = Math.max(0.3 * STEP, 1.48 * median(spread(errors, 500)));
    const weights = errors.map(
      (error, i) => trust[i] / ((1 + (error / (2.5 * deviation)) ** 2) ** 2 * REDUNDANCY * deviation ** 2),
    );
    const moments = new Float64Array(3 * CELLS);
    for (let i = 0; i < cells.length; i++) {
      moments[3 * cells[i]] += weights[i];
      moments[3 * cells[i] + 1] += weights[i] * levels[i];
      moments[3 * cells[i] + 2] += weights[i] * levels[i] * levels[i];
    }
    const factor = normalEquations(moments);
    const fit = (values: number[]): Float64Array =>
      amplitudesOf(factor, sumsOf(cells, weights, levels, values));
    const luma = fit(changes[0]);
    lines = CELL_COSINES.map((cosines) => evaluate(luma, cosines));
    if (round < ROUNDS) continue;
    const beyondGain = (channel: number): number[] =>
      changes[channel].map((change, i) => change - lines[cells[i]][1] * means[channel][i]);
    return [luma, fit(beyondGain(1)), fit(beyondGain(2))];
  }
}

export const measureLightChange = defineTask('correct.lightChange', (heap, order: Order): LightChange => {
  const samples = samplesOf(heap, order);
  const level = median(spread(samples.means[0], 500));
  const [luma, ...colours] = fitChanges(samples, level);
  const nodes = new Float32Array(LIGHT_GRID.parts * NODE_COSINES.length);
  NODE_COSINES.forEach((cosines, node) => {
    const [change, fitted] = evaluate(luma, cosines);
    const slope = clamp(fitted, -1, 1);
    const scale = 1 / (1 - slope / 2);
    const [gain, offset] = [(1 + slope / 2) * scale, (change - slope * level) * scale];
    const tints = colours.flatMap((colour) => {
      const [shift, tint] = evaluate(colour, cosines);
      return [(tint * scale * (1 + gain)) / 2, (shift + tint * (offset / 2 - level)) * scale];
    });
    nodes.set([gain, offset, ...tints], LIGHT_GRID.parts * node);
  });

  const { flow, layout } = order;
  const vectors = vectorsOf(heap, flow);
  const places = spread([...Array(flow.columns * flow.rows).keys()], 499);
  const along = (axis: number): number =>
    median(places.map((node) => vectors[2 * node + axis])) * 2 ** flow.level;
  const [across, down] = [(LIGHT_GRID.columns - 1) / layout.width, (LIGHT_GRID.rows - 1) / layout.height];
  return { nodes, shift: [along(0) * across, along(1) * down], level };
});

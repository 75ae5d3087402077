import { addressOf, advanced, type Address } from '../../kernels/simd/address';
import type { Heap } from '../../kernels/simd/heap';
import { readRecord, RECORD_BYTES, writeRecord } from '../../kernels/simd/records';
import { vectorAt, viewOfFlow, type Flow } from '../../motion/flow';
import { motionKernels } from '../../motion/kernels';
import type { Pyramid } from '../../motion/pyramid';
import { pictureKernels } from '../../picture/kernels';
import type { Planes } from '../../solver/problem';
import { defineTask } from '../../threads/task';

export const SIDE = 16;
const AREA = SIDE * SIDE;
/** The tube's values, and then its observed flags. */
export const SLICE_BYTES = 13 * AREA;
const SEARCH_RADIUS = 2;
/** With few pixels observed the solver creeps, so each round goes farther than it has got. */
const OVERSHOOT = 1.4;

/** A square of one frame. */
export interface Block {
  slice: number;
  x: number;
  y: number;
}

/** A block, and the blocks that it moves to in the frames around it. */
export interface Tube {
  address: Address;
  /** Triples of slice, x and y. */
  blocks: number[];
  means: number[];
}

/** The estimate's frames as they are matched. A flow is missing at a cut and at the ends. */
export interface TileMotion {
  pyramids: Pyramid[];
  backward: (Flow | undefined)[];
  forward: (Flow | undefined)[];
}

export const observedOf = ({ address, blocks }: Tube): Address => advanced(address, 4 * AREA * blocks.length);

/** The flow says where a block goes, and a match with the first block keeps it from drifting. */
function track(
  heap: Heap,
  { rows, columns }: Planes,
  motion: TileMotion,
  start: Block,
  length: number,
): number[] {
  const { findSimilar } = pictureKernels(heap);
  const [pattern, match] = [heap.temporary(2 * AREA), heap.temporary(RECORD_BYTES)];
  motionKernels(heap).cutLevel(motion.pyramids[start.slice], start.x, start.y, SIDE, SIDE, pattern);

  const blocks = [start.slice, start.x, start.y];
  const ends = [
    { ...start, flows: motion.backward, step: -1 },
    { ...start, flows: motion.forward, step: 1 },
  ];
  for (let turn = 0; blocks.length < 3 * length && ends.some(({ flows, slice }) => flows[slice]); turn++) {
    const end = ends[turn % 2];
    const flow = end.flows[end.slice];
    if (!flow) continue;
    const { dx, dy } = vectorAt(viewOfFlow(heap, flow), { x: end.x + SIDE / 2, y: end.y + SIDE / 2 });
    const [x, y] = [
      Math.max(0, Math.min(columns - SIDE, end.x + Math.round(dx))),
      Math.max(0, Math.min(rows - SIDE, end.y + Math.round(dy))),
    ];
    end.slice += end.step;
    writeRecord(heap, 'Match', match, { cost: Infinity, source: 0, x, y });
    findSimilar(pattern, SIDE, motion.pyramids[end.slice], 0, x, y, SEARCH_RADIUS, match, 1);
    ({ x: end.x, y: end.y } = readRecord(heap, 'Match', match));
    blocks.push(end.slice, end.x, end.y);
  }
  return blocks;
}

function gather(heap: Heap, planes: Planes, address: Address, blocks: number[]): Tube {
  const { rows, columns, slices } = planes;
  const tube = { address, blocks, means: [0, 0, 0] };
  const pixels = rows * columns;
  const [values, observed] = [
    heap.floats(planes.values, 3 * pixels * slices),
    heap.bytes(planes.observed, pixels * slices),
  ];
  const [ownValues, ownObserved] = [
    heap.floats(address, AREA * blocks.length),
    heap.bytes(observedOf(tube), (AREA * blocks.length) / 3),
  ];
  for (let channel = 0; channel < 3; channel++) {
    let sum = 0;
    for (let i = 0; i < blocks.length; i += 3) {
      const corner = blocks[i + 2] * columns + blocks[i + 1];
      for (let row = 0; row < SIDE; row++) {
        const [from, to] = [
          (3 * blocks[i] + channel) * pixels + corner + row * columns,
          (i + channel) * AREA + row * SIDE,
        ];
        for (let column = 0; column < SIDE; column++) sum += ownValues[to + column] = values[from + column];
        if (channel === 0)
          for (let column = 0; column < SIDE; column++)
            ownObserved[(i / 3) * AREA + row * SIDE + column] =
              observed[from - 2 * blocks[i] * pixels + column];
      }
    }
    const mean = (tube.means[channel] = (3 * sum) / (AREA * blocks.length));
    for (let i = channel * AREA; i < ownValues.length; i += 3 * AREA)
      for (let at = i; at < i + AREA; at++) ownValues[at] -= mean;
  }
  return tube;
}

export const cutScatterTubes = defineTask(
  'scatter.cut',
  (
    heap,
    {
      planes,
      motion,
      starts,
      length,
    }: { planes: Planes; motion: TileMotion; starts: (Block & { address: Address })[]; length: number },
  ) =>
    starts.map((start) =>
      gather(
        heap,
        planes,
        start.address,
        heap.scope(() => track(heap, planes, motion, start, length)),
      ),
    ),
);

const WINDOW = Array.from({ length: SIDE }, (_, i) => Math.sin((Math.PI * (i + 0.5)) / SIDE));

/** Adds the tubes' blocks that lie in the slices from `first` up to `end` to `sums`: three planes a slice, and their weights. */
export const addScatterTubes = defineTask(
  'scatter.add',
  (
    heap,
    {
      planes,
      tubes,
      sums,
      first,
      end,
    }: { planes: Planes; tubes: Tube[]; sums: Address; first: number; end: number },
  ) => {
    const { rows, columns, slices } = planes;
    const pixels = rows * columns;
    const totals = heap.floats(sums, 4 * pixels * slices);
    for (const { address, blocks, means } of tubes) {
      const values = heap.floats(address, AREA * blocks.length);
      for (let i = 0; i < blocks.length; i += 3) {
        if (blocks[i] < first || blocks[i] >= end) continue;
        // The frames at a tube's ends have neighbours on one side only.
        const trust = 1 - (0.7 * i) / blocks.length;
        for (let row = 0; row < SIDE; row++) {
          const [from, to] = [
            i * AREA + row * SIDE,
            4 * pixels * blocks[i] + (blocks[i + 2] + row) * columns + blocks[i + 1],
          ];
          for (let column = 0; column < SIDE; column++) {
            const weight = trust * WINDOW[row] * WINDOW[column];
            for (let channel = 0; channel < 3; channel++)
              totals[to + channel * pixels + column] +=
                weight * (values[from + channel * AREA + column] + means[channel]);
            totals[to + 3 * pixels + column] += weight;
          }
        }
      }
    }
  },
);

/** Sets the slice's missing pixels to the mean of the tubes that covered them, and clears its sums. */
export const settleSlice = defineTask(
  'scatter.settle',
  (heap, { planes, sums, slice }: { planes: Planes; sums: Address; slice: number }) => {
    const pixels = planes.rows * planes.columns;
    const [values, totals] = [
      heap.floats(advanced(planes.values, 12 * pixels * slice), 3 * pixels),
      heap.floats(advanced(sums, 16 * pixels * slice), 4 * pixels),
    ];
    const observed = heap.bytes(advanced(planes.observed, pixels * slice), pixels);
    for (let i = 0; i < pixels; i++) {
      const weight = totals[3 * pixels + i];
      if (observed[i] || weight === 0) continue;
      for (let at = i; at < 3 * pixels; at += pixels)
        values[at] += OVERSHOOT * (totals[at] / weight - values[at]);
    }
    heap.fill(addressOf(totals), totals.byteLength);
  },
);

import { paintRuns, type Runs } from '../../../common/masks/runs';
import { advanced, type Address } from '../../kernels/simd/address';
import type { Heap } from '../../kernels/simd/heap';
import { readChannels, writeChannels } from '../../picture/channels';
import { frameBytes, type Frame } from '../../picture/frame';
import { widenToChroma } from '../../picture/subsampling';
import { isScattered } from '../../sequence/loss';
import type { Planes } from '../../solver/problem';
import { defineTask, type Task } from '../../threads/task';
import { cropRuns, cutTile, pasteTile, type Tile } from './tile';

/** One frame's tile, and its place in the tensor. */
export interface Slice {
  tile: Tile;
  frame: Address;
  damage: Runs;
  planes: Planes;
  index: number;
}

function viewsOf(heap: Heap, { tile, frame, planes, index }: Slice): [Frame, Float32Array, Uint8Array] {
  const pixels = planes.rows * planes.columns;
  return [
    heap.bytes(frame, frameBytes(tile.picture)),
    heap.floats(advanced(planes.values, 12 * pixels * index), 3 * pixels),
    heap.bytes(advanced(planes.observed, pixels * index), pixels),
  ];
}

export const readSlice = defineTask('readSlice', (heap, slice: Slice) => {
  const { tile, damage } = slice;
  const [frame, channels, observed] = viewsOf(heap, slice);
  readChannels(cutTile(tile, frame), tile.layout, channels);
  const missing = cropRuns(tile, 'whole', damage);
  // Scattered loss touches nearly every shared chroma sample, so a pixel that is left keeps the one that it has.
  paintRuns(
    observed.fill(1),
    isScattered(damage, tile.picture) ? missing : widenToChroma(missing, tile.layout),
    0,
  );
});

/** Writes over the damage in the tile's core. */
export const writeSlice = defineTask('writeSlice', (heap, slice: Slice) => {
  const { tile, damage } = slice;
  const [frame, channels] = viewsOf(heap, slice);
  const part = cutTile(tile, frame);
  writeChannels(part, tile.layout, cropRuns(tile, 'core', damage), channels);
  pasteTile(tile, part, frame);
});

export const wholeTasks: Task<unknown, unknown>[] = [readSlice, writeSlice];

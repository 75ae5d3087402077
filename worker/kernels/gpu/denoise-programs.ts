import { quotient, type Cell, type Floats } from './cell';

// The kernels of assembly/denoise, for gpu.js: see there for their meaning, and programs.ts for the rules.
// WebGL gives a helper the types of its first call, so no program calls one with both an index and a float.
// An image is [slice][row][4 · column + lane]. Blocks are [0][8 · block row + v][32 · block column + 4 · u + lane], with
// a second number for each in [1]. `noise` is [0][table][4 · entry + lane]: levels, spectrum and weights.

function levelEntry(luma: number): number {
  return 4 * Math.max(0, Math.min(31, Math.floor(32 * luma)));
}

/** The place in a table of a block's coefficient. */
function entryAt(x: number, y: number): number {
  return 32 * (y - 8 * Math.floor(y / 8)) + x - 32 * Math.floor(x / 32);
}

function laneAt(x: number): number {
  return x - 4 * Math.floor(x / 4);
}

function taperAt(index: number): number {
  return (index + 0.5) * (7.5 - index);
}

function tubeMean(this: Cell, tube: Floats, slices: number): number {
  let sum = 0;
  for (let k = 0; k < slices; k++) sum += tube[k][this.thread.y][this.thread.x];
  return sum / slices;
}

/** As [0][tile row][4 · tile column + lane]. */
function tileUnits(this: Cell, mean: Floats, noise: Floats, colourWeight: number): number {
  const lane = laneAt(this.thread.x);
  const left = 16 * (this.thread.x - lane) + 8;
  const top = 16 * this.thread.y + 2;
  let sum = 0;
  for (let i = 0; i < 4; i++) for (let j = 0; j < 4; j++) sum += mean[0][top + 4 * i][left + 16 * j];
  const entry = levelEntry(sum / 16);
  const unit = Math.sqrt(Math.max(noise[0][0][entry], noise[0][0][entry + lane]));
  if (lane === 0) return unit;
  return unit / colourWeight;
}

/** As a tensor with a slice for each tile, a row for each picture and a column for each pixel. */
function splitTiles(this: Cell, tube: Floats, mean: Floats, units: Floats, across: number): number {
  const part = laneAt(this.thread.x);
  if (part === 0) return 0;
  const tileRow = quotient(this.thread.z, across);
  const tileColumn = this.thread.z - tileRow * across;
  const row = Math.floor(this.thread.x / 64);
  const y = 16 * tileRow + row;
  const x = 64 * tileColumn + this.thread.x - 64 * row - 1;
  return (tube[this.thread.y][y][x] - mean[0][y][x]) / units[0][tileRow][4 * tileColumn + part - 1];
}

function addTiles(this: Cell, image: Floats, tiles: Floats, units: Floats, across: number): number {
  const lane = laneAt(this.thread.x);
  if (lane === 3) return 0;
  const tileRow = Math.floor(this.thread.y / 16);
  const tileColumn = Math.floor(this.thread.x / 64);
  const at = 64 * (this.thread.y - 16 * tileRow) + this.thread.x - 64 * tileColumn + 1;
  const unit = units[0][tileRow][4 * tileColumn + lane];
  return image[0][this.thread.y][this.thread.x] + unit * tiles[tileRow * across + tileColumn][0][at];
}

/** `basis` is [0][frequency][place]. */
function transformRows(this: Cell, image: Floats, slice: number, basis: Floats, pitch: number): number {
  const block = Math.floor(this.thread.x / 32);
  const u = Math.floor(this.thread.x / 4) - 8 * block;
  const left = 4 * block * pitch + laneAt(this.thread.x);
  let sum = 0;
  for (let k = 0; k < 8; k++) sum += basis[0][u][k] * image[slice][this.thread.y][left + 4 * k];
  return sum;
}

function transformColumns(this: Cell, rows: Floats, basis: Floats, pitch: number): number {
  const block = Math.floor(this.thread.y / 8);
  const v = this.thread.y - 8 * block;
  let sum = 0;
  for (let k = 0; k < 8; k++) sum += basis[0][v][k] * rows[0][block * pitch + k][this.thread.x];
  return sum;
}

/** The second number is the noise that a coefficient keeps. */
function thresholdBlocks(this: Cell, blocks: Floats, noise: Floats, limit: number): number {
  const value = blocks[0][this.thread.y][this.thread.x];
  const entry = entryAt(this.thread.x, this.thread.y);
  const luma = blocks[0][8 * Math.floor(this.thread.y / 8)][32 * Math.floor(this.thread.x / 32)] / 8;
  const variance = noise[0][0][levelEntry(luma) + laneAt(this.thread.x)] * noise[0][1][entry];
  if (entry >= 4 && value * value <= limit * variance) return 0;
  if (this.thread.z === 0) return value;
  if (entry < 4) return 2;
  return 1;
}

/** As [0][block row][4 · block column + lane]. */
function blockMismatch(this: Cell, blocks: Floats, pilot: Floats, noise: Floats, expected: number): number {
  const lane = laneAt(this.thread.x);
  const left = 8 * (this.thread.x - lane);
  const top = 8 * this.thread.y;
  let sum = 0;
  for (let v = 0; v < 8; v++) {
    for (let u = 0; u < 8; u++) {
      const miss = blocks[0][top + v][left + 4 * u + lane] - pilot[0][top + v][left + 4 * u + lane];
      sum += miss * miss * noise[0][2][32 * v + 4 * u + lane];
    }
  }
  const energy = sum / noise[0][0][levelEntry(pilot[0][top][left] / 8) + lane];
  if (lane === 0) return Math.max(0, energy - expected);
  return Math.max(0, energy - 1.3 * expected);
}

/** The second number is the sum of the weights. */
function startMerge(this: Cell, blocks: Floats): number {
  if (this.thread.z === 1) return 1;
  return blocks[0][this.thread.y][this.thread.x];
}

// prettier-ignore
function mergeBlocks(
  this: Cell, sums: Floats, blocks: Floats, pilot: Floats, mismatch: Floats, noise: Floats, expected: number,
): number {
  const row = Math.floor(this.thread.y / 8), column = Math.floor(this.thread.x / 32);
  const entry = entryAt(this.thread.x, this.thread.y), lane = laneAt(this.thread.x);
  const variance = noise[0][0][levelEntry(pilot[0][8 * row][32 * column] / 8) + lane] * noise[0][1][entry];
  const value = blocks[0][this.thread.y][this.thread.x];
  const miss = value - pilot[0][this.thread.y][this.thread.x];
  const shown = 1 - blocks[0][8 * row][32 * column + 3] / 8;
  const least = 1 + 12 * Math.max(mismatch[0][row][4 * column], mismatch[0][row][4 * column + lane]);
  let share = (shown * shown * shown) / (least + Math.max(0, (miss * miss) / variance - 3 * expected));
  if (this.thread.z === 0) share *= value;
  return sums[this.thread.z][this.thread.y][this.thread.x] + share;
}

/** The second number is the noise that a coefficient keeps. */
function wienerBlocks(this: Cell, sums: Floats, pilot: Floats, noise: Floats): number {
  const entry = entryAt(this.thread.x, this.thread.y);
  const luma = pilot[0][8 * Math.floor(this.thread.y / 8)][32 * Math.floor(this.thread.x / 32)] / 8;
  const variance = noise[0][0][levelEntry(luma) + laneAt(this.thread.x)] * noise[0][1][entry];
  const guess = pilot[0][this.thread.y][this.thread.x];
  const total = sums[1][this.thread.y][this.thread.x];
  let gain = 1 / total;
  if (entry >= 4) gain = (guess * guess) / (guess * guess * total + variance);
  if (this.thread.z === 1) return gain * gain * total;
  return gain * sums[0][this.thread.y][this.thread.x];
}

function averageBlocks(this: Cell, sums: Floats): number {
  if (this.thread.z === 1) return 1;
  return sums[0][this.thread.y][this.thread.x] / sums[1][this.thread.y][this.thread.x];
}

/** As [0][block row][4 · block column + lane]. */
function blockWeights(this: Cell, blocks: Floats): number {
  const lane = laneAt(this.thread.x);
  const left = 8 * (this.thread.x - lane) + lane;
  let kept = 0;
  for (let v = 0; v < 8; v++)
    for (let u = 0; u < 8; u++) kept += blocks[1][8 * this.thread.y + v][left + 4 * u];
  return 1 / kept;
}

/** Sums the blocks that cover each row. The second number is the sum of their weights. */
// prettier-ignore
function restoreColumns(this: Cell, blocks: Floats, weights: Floats, basis: Floats, pitch: number, count: number): number {
  const column = 4 * Math.floor(this.thread.x / 32) + laneAt(this.thread.x);
  const last = quotient(this.thread.y, pitch);
  let sum = 0;
  for (let back = 0; back < 4; back++) {
    const block = last - back, place = this.thread.y - block * pitch;
    if (block >= 0 && block < count && place < 8) {
      let value = 0;
      for (let v = 0; v < 8; v++) value += basis[0][v][place] * blocks[0][8 * block + v][this.thread.x];
      if (this.thread.z === 1) value = 1;
      sum += value * taperAt(place) * weights[0][block][column];
    }
  }
  return sum;
}

// prettier-ignore
function restoreRows(this: Cell, rows: Floats, basis: Floats, pitch: number, count: number): number {
  const column = Math.floor(this.thread.x / 4), lane = laneAt(this.thread.x);
  const last = quotient(column, pitch);
  let sum = 0, total = 0;
  for (let back = 0; back < 4; back++) {
    const block = last - back, place = column - block * pitch;
    if (block >= 0 && block < count && place < 8) {
      for (let u = 0; u < 8; u++)
        sum += taperAt(place) * basis[0][u][place] * rows[0][this.thread.y][32 * block + 4 * u + lane];
      total += taperAt(place) * rows[1][this.thread.y][32 * block + lane];
    }
  }
  return sum / total;
}

export const DENOISE_HELPERS = [levelEntry, entryAt, laneAt, taperAt];
export const DENOISE_PROGRAMS = {
  tubeMean,
  tileUnits,
  splitTiles,
  addTiles,
  transformRows,
  transformColumns,
  thresholdBlocks,
  blockMismatch,
  startMerge,
  mergeBlocks,
  wienerBlocks,
  averageBlocks,
  blockWeights,
  restoreColumns,
  restoreRows,
};

import { multiplyAdd } from '../shared/lanes';
import { forward, inverse } from './dct';
import { BLOCK, LINE, NoiseTables, NoisyTube, PIXEL } from './records';
import { average, merge, threshold, wiener } from './shrink';

// Filtering in a sliding DCT of 8 × 8 (Yaroslavsky). The blocks of a row share the transforms of their columns.

const THRESHOLD = 0;
const AVERAGE = 1;

/** The variance of a neighbour's difference from the pilot: its own noise, and a little or all of the pilot's. */
const FROM_PILOT: f32 = 1.05;
const FROM_NOISY: f32 = 2.1;

/** sin(π (i + ½) / 8), near enough. */
function taper(index: i32): v128 {
  const place = (index as f32) + 0.5;
  return f32x4.splat(place * (8 - place));
}

function transformBlock(columns: usize, block: usize): void {
  forward(columns, LINE, PIXEL, block, PIXEL, LINE, 8);
}

/** Adds a block's estimate to the transformed columns of its row. */
function addBlock(block: usize, weight: v128, spare: usize, columns: usize, weights: usize): void {
  inverse(block, PIXEL, LINE, spare, LINE, PIXEL, 8);
  for (let column = 0; column < 8; column++, weights += PIXEL) {
    const share = f32x4.mul(weight, taper(column));
    v128.store(weights, f32x4.add(share, v128.load(weights)));
    for (const end = columns + LINE; columns < end; columns += PIXEL, spare += PIXEL)
      v128.store(columns, multiplyAdd(v128.load(spare), share, v128.load(columns)));
  }
}

/** Adds a row of blocks to eight rows of the result. */
function addRow(
  columns: usize,
  weights: usize,
  width: i32,
  spare: usize,
  result: usize,
  totals: usize,
): void {
  const stride = (width as usize) * PIXEL;
  inverse(columns, PIXEL, LINE, spare, stride, PIXEL, width);
  for (let row = 0; row < 8; row++, spare += stride, result += stride, totals += stride) {
    const share = taper(row);
    for (let at: usize = 0; at < stride; at += PIXEL) {
      v128.store(result + at, multiplyAdd(v128.load(spare + at), share, v128.load(result + at)));
      v128.store(totals + at, multiplyAdd(v128.load(weights + at), share, v128.load(totals + at)));
    }
  }
}

/**
 * Sets `result` to an estimate of the tube's first slice, from blocks that lie `step` apart. By `mode`, it is
 * 0: `pilot`, which is the tube's mean, under a hard threshold; 1: the mean of the slices that agree with `pilot`,
 * which is the first of them; 2: that mean for a denoised `pilot`, under its Wiener filter.
 * `scratch` holds a slice, 8 rows for each slice and 25 more, and 4 blocks.
 */
// prettier-ignore
export function filterBlocks(
  mode: i32, tube: NoisyTube, pilot: usize, noise: NoiseTables, step: i32, result: usize, scratch: usize,
): void {
  const width = tube.width, stride = tube.stride, strip = stride * 8;
  const slices = mode === THRESHOLD ? 0 : tube.slices;
  const guide = scratch, block = guide + BLOCK, sums = block + BLOCK, counts = sums + BLOCK;
  const totals = counts + BLOCK, columns = totals + tube.bytes, weights = columns + strip;
  const spare = weights + stride, guides = spare + strip, strips = guides + strip;
  memory.fill(result, 0, tube.bytes);
  memory.fill(totals, 0, tube.bytes);

  for (let y = 0; y + 8 <= tube.height; y += step) {
    const row = (y as usize) * stride;
    forward(pilot + row, stride, PIXEL, guides, PIXEL, LINE, width);
    for (let slice = 0; slice < slices; slice++)
      forward(tube.slice(slice) + row, stride, PIXEL, strips + slice * strip, PIXEL, LINE, width);
    memory.fill(columns, 0, strip + stride);

    for (let x = 0; x + 8 <= width; x += step) {
      const column = (x as usize) * LINE;
      transformBlock(guides + column, guide);
      if (mode === THRESHOLD) {
        addBlock(guide, threshold(guide, noise, tube.slices as f32), block, columns + column, weights + x * PIXEL);
        continue;
      }
      transformBlock(strips + column, sums);
      for (let at: usize = 0; at < BLOCK; at += PIXEL) v128.store(counts + at, f32x4.splat(1));
      for (let slice = 1; slice < slices; slice++) {
        transformBlock(strips + slice * strip + column, block);
        merge(block, guide, noise, mode === AVERAGE ? FROM_NOISY : FROM_PILOT, sums, counts);
      }
      const weight = mode === AVERAGE ? average(sums, counts) : wiener(sums, counts, guide, noise);
      addBlock(sums, weight, block, columns + column, weights + x * PIXEL);
    }
    addRow(columns, weights, width, spare, result + row, totals + row);
  }
  for (let at: usize = 0; at < tube.bytes; at += PIXEL)
    v128.store(result + at, f32x4.div(v128.load(result + at), v128.load(totals + at)));
}

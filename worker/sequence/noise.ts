import { kernelModule } from '../kernels/simd/modules';
import type { Size } from '../../common/geometry';
import { clamp } from '../../common/numbers';
import { advanced, type Address } from '../kernels/simd/address';
import type { Heap } from '../kernels/simd/heap';
import { dataOf } from '../kernels/simd/records';
import { NODE_SPACING, vectorsOf, type Flow } from '../motion/flow';
import { median } from '../statistics';
import { defineTask } from '../threads/task';
import { cropOf, type Prepared } from './prepare';

// Noise is measured in the DCT of the flattest blocks of each level (Ponomarenko and others; Colom and Buades), on the
// difference between two pictures along their motion. Blocks are chosen by the pictures' sum, whose noise is
// independent of the difference's, so the choice does not favour those where the noise happens to be weak.

/**
 * The variance of a coefficient of an 8 × 8 DCT is its entry of `spectrum` times that of its block's level.
 * An entry is four floats, like a pixel of an `Image`: luma, two of colour, and one that is not used.
 */
export interface NoiseModel {
  /** The variance of a pixel, for equal parts of the range of luma. */
  levels: Float32Array;
  /** Its mean is 1. */
  spectrum: Float32Array;
}

export const NOISE_LEVELS = 8;
const MOST_BLOCKS = 2000;
const FLATTEST = 0.3;
/** A level needs this many flat blocks to speak for itself. */
const FEWEST = 6;
/** A level that seems this much noisier than the whole picture has no flat blocks. */
const LARGEST_RATIO = 4;
const BLOCK_BYTES = 1024;

const denoiseKernels = kernelModule('denoise');

interface Block {
  level: number;
  detail: number;
  noise: number[];
  squares: Float32Array;
}

interface Order {
  from: Prepared;
  /** Without another picture, detail that is as fine and as even as noise passes for it. */
  other?: { prepared: Prepared; flow: Flow };
  size: Size;
}

function blocksOf(heap: Heap, { from, other, size }: Order): Block[] {
  const { width, height } = size;
  const step = 8 * Math.ceil(Math.sqrt((width * height) / MOST_BLOCKS) / 8);
  const squares = heap.temporary(BLOCK_BYTES * Math.ceil(width / step) * Math.ceil(height / step));
  const summary = heap.floats(heap.temporary(48), 12);
  const vectors = other && vectorsOf(heap, other.flow);
  const partnerOf = (x: number, y: number): [Prepared, number, number] => {
    if (!other || !vectors) return [from, x + 8, y];
    const { level, columns } = other.flow;
    const node =
      Math.floor(((y + 4) >> level) / NODE_SPACING) * columns + Math.floor(((x + 4) >> level) / NODE_SPACING);
    return [
      other.prepared,
      x + Math.round(vectors[2 * node] * 2 ** level),
      y + Math.round(vectors[2 * node + 1] * 2 ** level),
    ];
  };
  const pixelsAt = (prepared: Prepared, x: number, y: number): Address =>
    dataOf(cropOf(heap, prepared, { x, y, width: 8, height: 8 }).address);

  const blocks: Block[] = [];
  for (let y = 0; y + 8 <= height; y += step) {
    for (let x = 0; x + 8 <= width; x += step) {
      const [partner, u, v] = partnerOf(x, y);
      if (u < 0 || v < 0 || u + 8 > width || v + 8 > height) continue;
      const own = advanced(squares, BLOCK_BYTES * blocks.length);
      heap.scope(() =>
        denoiseKernels(heap).measureBlocks(
          pixelsAt(from, x, y),
          pixelsAt(partner, u, v),
          own,
          summary.byteOffset as Address,
        ),
      );
      // Borders and burnt-out highlights have no noise, and say nothing of the rest.
      if (summary[4] < 1e-12) continue;
      const level = clamp(Math.floor(summary[0] * NOISE_LEVELS), 0, NOISE_LEVELS - 1);
      blocks.push({
        level,
        detail: summary[4],
        noise: [summary[8], summary[9], summary[10]],
        squares: heap.floats(own, 256),
      });
    }
  }
  return blocks;
}

/** The flattest, less those where something has moved or appeared. */
function plainBlocks(blocks: Block[]): Block[] {
  const flat = blocks.sort((a, b) => a.detail - b.detail).slice(0, Math.ceil(FLATTEST * blocks.length));
  const limit = 2.5 * median(flat.map(({ noise }) => noise[0]));
  return flat.filter(({ noise }) => noise[0] <= limit);
}

function measure(heap: Heap, order: Order): NoiseModel {
  const blocks = blocksOf(heap, order);
  const byLevel = Array.from({ length: NOISE_LEVELS }, (_, level) =>
    plainBlocks(blocks.filter((block) => block.level === level)),
  );
  const flattest = plainBlocks(blocks);
  const model = { levels: new Float32Array(4 * NOISE_LEVELS), spectrum: new Float32Array(256).fill(1) };
  for (let channel = 0; channel < 3; channel++) {
    const sumOf = (some: Block[]): number => some.reduce((sum, { noise }) => sum + noise[channel], 0);
    const overall = sumOf(flattest) / Math.max(1, flattest.length);
    if (overall === 0) continue;
    byLevel.forEach((own, level) => {
      const beside = [...(byLevel[level - 1] ?? []), ...(byLevel[level + 1] ?? [])];
      const prior = (sumOf(beside) + overall) / (beside.length + 1);
      const variance = (sumOf(own) + FEWEST * prior) / (own.length + FEWEST);
      model.levels[4 * level + channel] = Math.min(variance, LARGEST_RATIO * overall);
    });
    const total = sumOf(flattest);
    for (let at = 4 + channel; at < 256; at += 4)
      model.spectrum[at] = flattest.reduce((sum, { squares }) => sum + squares[at], 0) / total;
    // Flicker hides the noise of a block's mean, so it is taken to be like that of the next coarsest coefficients.
    model.spectrum[channel] = Math.max(model.spectrum[4 + channel], model.spectrum[32 + channel]);
  }
  return model;
}

export const measureNoise = defineTask('sequence.noise', measure);

export function meanNoise(models: NoiseModel[]): NoiseModel {
  const meanOf = (part: keyof NoiseModel): Float32Array =>
    models[0][part].map((_, at) => models.reduce((sum, model) => sum + model[part][at], 0) / models.length);
  return { levels: meanOf('levels'), spectrum: meanOf('spectrum') };
}

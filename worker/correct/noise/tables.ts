import type { PixelLayout } from '../../../common/clip';
import { NOISE_LEVELS, type NoiseModel } from '../../sequence/noise';
import { mean, median } from '../../statistics';
import { interpolate } from '../grid';

/** A noise model as the filters read it: see `NoiseTables` in assembly/denoise. Each entry is four floats. */
export interface Tables {
  levels: Float32Array;
  spectrum: Float32Array;
  reciprocal: Float32Array;
  weights: Float32Array;
}

export const TABLE_LEVELS = 32;
export const TILE = 16;
/** Most of what moves shows in luma, so colour counts for less in a tile's matrix. */
export const COLOUR_WEIGHT = 0.35;
/** No coefficient is taken to be cleaner than this share of the mean: interpolation spreads some noise to all. */
const LEAST_SHARE = 0.03;

const channelOf = (table: Float32Array, channel: number): number[] => [
  ...table.filter((_, at) => at % 4 === channel),
];

/** The standard deviations, in samples, of the noise that clipping can have biased: in the first plane and the others. */
export function clippedNoise({ levels }: Tables, { model, bits }: PixelLayout): [number, number] {
  const [luma, ...colours] = [0, 1, 2].map((channel) => median(channelOf(levels, channel)));
  const deviation = (2 ** bits - 1) * Math.sqrt(model === 'rgb' ? luma + colours[0] + colours[1] : luma);
  return [deviation, model === 'rgb' ? deviation : 0];
}

export function tablesOf(model: NoiseModel, bits: number): Tables {
  const rounding = 1 / (12 * 4 ** bits);
  const grid = { columns: NOISE_LEVELS, rows: 2, parts: 4 };
  const twice = [...model.levels, ...model.levels];
  const levels = Array.from({ length: TABLE_LEVELS }, (_, level) =>
    interpolate(grid, twice, ((level + 0.5) * NOISE_LEVELS) / TABLE_LEVELS - 0.5, 0, []),
  );
  const spectrum = model.spectrum.map((share) => Math.max(share, LEAST_SHARE));
  // A block's mean is left out, so that flicker is no mismatch.
  const weights = spectrum.map((share, at) => (at < 4 ? 0 : 1 / (share + 0.5)));
  const sums = [0, 0, 0, 0];
  weights.forEach((weight, at) => (sums[at % 4] += weight * spectrum[at]));
  return {
    levels: Float32Array.from(levels.flat(), (variance) => Math.max(variance, rounding)),
    spectrum,
    reciprocal: spectrum.map((share) => 1 / share),
    weights: weights.map((weight, at) => weight / sums[at % 4]),
  };
}

/**
 * For each channel, the largest singular value that noise alone gives a tile's matrix (Marchenko and Pastur), in the
 * units of `splitTube`. Coarse noise has fewer independent values than pixels, and so reaches farther.
 */
export function noiseEdges({ levels, spectrum }: Tables, slices: number): number[] {
  return [0, 1, 2].map((channel) => {
    const shares = channelOf(spectrum, channel);
    const independent = (TILE * TILE * mean(shares) ** 2) / mean(shares.map((share) => share ** 2));
    const variance = Math.min(1, mean(channelOf(levels, channel)) / mean(channelOf(levels, 0)));
    return (
      (channel > 0 ? COLOUR_WEIGHT : 1) * TILE * Math.sqrt(variance) * (1 + Math.sqrt(slices / independent))
    );
  });
}

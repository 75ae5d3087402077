// A small U-Net (Ronneberger and others). docs/detection.md says how its weights were fitted.
import type { Size } from '../../../common/geometry';

export interface Layer {
  /** 1 or 3; or 2, which halves the map. */
  side: 1 | 2 | 3;
  channels: number;
  /** The input is this earlier layer's output, plus the last layer's at twice its size. */
  skip?: number;
}

/** Signed bytes for each pixel, in which this is 1: see assembly/detect/features.ts. */
export const FEATURES = 32;
export const FEATURE_UNIT = 64;
/** The one that says how far the luma lies beyond both nearest references. The next two do so for blue and red. */
export const SPIKE_FEATURE = 8;
/** The same, beyond the two farther references. */
export const FAR_SPIKE_FEATURE = 24;
/** The same, beyond all that the nearest have within ten pixels or so. */
export const WIDE_SPIKE_FEATURE = 28;
/** How much the motion changes from one step to the next. The next is its doubt. */
export const JERK_FEATURE = 19;
/** Luma, blue and red. */
export const COLOUR_FEATURES = [3, 27, 31];

/** The slope of the leaky rectifier below 0. */
export const LEAK = 0.1;

/** All but the last are rectified. That one has two log-odds for each of four pixels: damage, and that it is a scratch. */
export const LAYERS: readonly Layer[] = [
  { side: 1, channels: 16 },
  { side: 2, channels: 32 },
  { side: 2, channels: 32 },
  { side: 3, channels: 32 },
  { side: 2, channels: 64 },
  { side: 3, channels: 64 },
  { side: 2, channels: 64 },
  { side: 3, channels: 64 },
  { side: 3, channels: 64 },
  { side: 3, channels: 32, skip: 5 },
  { side: 3, channels: 32, skip: 3 },
  { side: 1, channels: 16, skip: 1 },
  { side: 3, channels: 16 },
  { side: 1, channels: 8 },
];

export const leakOf = (layer: number): number => (layer + 1 < LAYERS.length ? LEAK : 1);

/** The smallest map is 16 times smaller than the input, and at least four pixels wide. */
export const paddedSize = ({ width, height }: Size): Size => ({
  width: Math.max(64, 16 * Math.ceil(width / 16)),
  height: 16 * Math.ceil(height / 16),
});

/** Where a layer's weights lie among all: `inputs` rows of `channels`, and then a row of biases. */
export interface Weights {
  start: number;
  inputs: number;
  channels: number;
}

export const WEIGHTS: Weights[] = [];
export const WEIGHT_COUNT = LAYERS.reduce((start, { side, channels }, i) => {
  const inputs = side * side * (LAYERS[i - 1]?.channels ?? FEATURES);
  WEIGHTS.push({ start, inputs, channels });
  return start + (inputs + 1) * channels;
}, 0);

import type { PixelLayout } from '../../common/clip';
import { mean, spread } from '../statistics';
import type { Crop, Cropper } from './crop';
import { fitDensity, standingSteps, type Density } from './density';
import { findLettering } from './lettering';
import { bitmapOf, valuesIn, type Bitmap } from '../picture/raster';

/** A translucent overlay: a sample is (1 − opacity) · picture + opacity · colour. */
export interface Matte {
  /** For each channel: subsampled chroma has the mean of its pixels'. */
  opacity: Float32Array[];
  colour: number[];
  /** Pairs of neighbouring pixels across its edge. */
  edge: [number, number][];
  /** The pixels that unblending changes. */
  veiled: Bitmap;
}

/** A denser overlay lets too little through to be unblended, and is completed. */
const [FAINTEST, DENSEST] = [0.04, 0.7];
/** Less opacity than this changes no sample by a whole step. */
const NEGLIGIBLE = 0.004;
const MOST_EDGE_PAIRS = 3000;
/** Steps under this are lost in noise. */
const NOISE = 0.01;
/** Unblending must leave less than this share of the steps across the overlay's edge. */
const MOST_LEFT = 0.62;
/** A colour other than white or black, or a part of the full opacity, must leave this much less. */
const CLEARLY_LESS = 0.88;
const SCALES = [0.6, 0.8, 1, 1.25, 1.5];
/** The shares of its opacity that an overlay may have as it fades. */
const FADES = [0, 0.2, 0.4, 0.6, 0.8];

const unblended = (sample: number, opacity: number, colour: number): number =>
  (sample - opacity * colour) / (1 - opacity);

/** The typical step that unblending leaves across the edge. It is scaled back by the light let through, or noise would favour no overlay. */
function stepsLeft({ opacity, colour, edge }: Matte, { channels }: Crop, share = 1): number {
  let sum = 0;
  for (const [p, q] of edge) {
    let energy = 0;
    for (let c = 0; c < 3; c++) {
      const [a, b] = [share * opacity[c][p], share * opacity[c][q]];
      const step = unblended(channels[c][p], a, colour[c]) - unblended(channels[c][q], b, colour[c]);
      energy += step * step * (1 - a) * (1 - b);
    }
    sum += Math.log(NOISE ** 2 + energy);
  }
  return Math.exp(sum / (2 * edge.length));
}

/** The share of its opacity that the overlay has in one frame: 0 if it is not there. */
export function presenceOf(matte: Matte, crop: Crop): number {
  const whole = stepsLeft(matte, crop);
  const left = FADES.map((share) => stepsLeft(matte, crop, share));
  const least = Math.min(...left);
  return left[0] <= whole || least < CLEARLY_LESS * whole ? FADES[left.indexOf(least)] : 1;
}

export function unblend({ opacity, colour }: Matte, crop: Crop, share: number, cropper: Cropper): Crop {
  return cropper.cropOf(
    crop.channels.map((samples, c) =>
      samples.map((sample, at) => unblended(sample, share * opacity[c][at], colour[c])),
    ),
  );
}

function pooled(
  values: Float32Array,
  { width, height, chromaShiftX, chromaShiftY }: PixelLayout,
): Float32Array {
  return values.map((_, at) => {
    const [left, top] = [
      ((at % width) >> chromaShiftX) << chromaShiftX,
      ((at / width) >> chromaShiftY) << chromaShiftY,
    ];
    let [sum, count] = [0, 0];
    for (let y = top; y < Math.min(height, top + (1 << chromaShiftY)); y++)
      for (let x = left; x < Math.min(width, left + (1 << chromaShiftX)); x++, count++)
        sum += values[y * width + x];
    return sum / count;
  });
}

function matteOf(
  { values, plateau }: Density,
  scale: number,
  level: number,
  { box, layout }: Cropper,
): Matte {
  const full = values.map((density) => scale * (1 - Math.exp(-density)));
  const veiled = bitmapOf(box, (at) => full[at] > NEGLIGIBLE);
  const own = full.map((opacity, at) => veiled[at] * Math.min(0.85, opacity));
  const edge: [number, number][] = [];
  for (let at = 0; at + box.width < own.length; at++) {
    for (const other of [at + 1, at + box.width])
      if (Math.abs(values[at] - values[other]) > 0.2 * plateau) edge.push([at, other]);
  }
  const isRgb = layout.model === 'rgb';
  const chroma = layout.model === 'yuv' ? pooled(own, layout) : own;
  const colour = isRgb ? [level, level, level] : [level, 0, 0];
  return { opacity: [own, chroma, chroma], colour, edge: [...spread(edge, MOST_EDGE_PAIRS)], veiled };
}

/** The matte with the colour that leaves the least steps across its edge, by iteratively reweighted least squares. */
function recoloured(matte: Matte, samples: Crop[]): Matte {
  const colour = matte.colour.map((first, c) => {
    const opacity = matte.opacity[c];
    let value = first;
    for (let round = 0; round < 4; round++) {
      let [product, square] = [0, 1e-9];
      for (const { channels } of samples) {
        for (const [p, q] of matte.edge) {
          const slope = opacity[p] / (1 - opacity[p]) - opacity[q] / (1 - opacity[q]);
          const step =
            unblended(channels[c][p], opacity[p], value) - unblended(channels[c][q], opacity[q], value);
          product += (slope * step) / (NOISE + Math.abs(step));
          square += (slope * slope) / (NOISE + Math.abs(step));
        }
      }
      value += product / square;
    }
    return value;
  });
  return { ...matte, colour };
}

const meanLeft = (matte: Matte, samples: Crop[], share = 1): number =>
  mean(samples.map((crop) => stepsLeft(matte, crop, share)));

/** An outline or a second colour is still there after unblending. */
function leavesLettering(matte: Matte, samples: Crop[], cropper: Cropper): boolean {
  const crops = spread(samples, 5).map((crop) => unblend(matte, crop, 1, cropper));
  const left = findLettering({ crops, own: crops.length >> 1 }, cropper);
  return !!left && mean(matte.edge.map(([at]) => left.covered[at])) > 0.4;
}

/** Whether the steps that stand in the region are no fainter than those around it, which are the picture's. */
function standsOut(samples: Crop[], { box, inside }: Cropper): boolean {
  const [right, down] = standingSteps(
    samples.map(({ luma }) => luma),
    box,
  );
  const heights = right.map((step, at) => Math.hypot(step, down[at]));
  const [within, around] = [1, 0].map(
    (side) =>
      Float32Array.from(valuesIn(heights, (at) => inside[at] === side))
        .sort()
        .at(-2 * box.height) ?? 0,
  );
  return within > Math.max(0.012, around);
}

function fitTo(samples: Crop[], cropper: Cropper): Matte | undefined {
  const { box, inside, unit, layout } = cropper;
  if (!standsOut(samples, cropper)) return undefined;
  const step = 2 ** (layout.bits - 8) / (2 ** layout.bits - 1);
  const levels = layout.fullRange || layout.model === 'rgb' ? [1, 0] : [235 * step, 16 * step];
  const lumas = samples.map(({ luma }) => luma);
  const few = [...spread(samples, 12)];
  // Most overlays are light, and the gaps between light letters would pass for dark ones.
  for (const [i, level] of levels.entries()) {
    const density = fitDensity(
      { heap: cropper.heap, size: box, inside, unit, lumas },
      level,
      i === 0 ? 1 : -1,
    );
    const neutral = matteOf(density, 1, level, cropper);
    const body = 1 - Math.exp(-density.plateau);
    if (body < FAINTEST || neutral.edge.length < 24 * unit) continue;
    if (body > DENSEST) return undefined;

    let [matte, least] = [neutral, CLEARLY_LESS * meanLeft(neutral, few)];
    for (const scale of SCALES) {
      const coloured = recoloured(matteOf(density, scale, level, cropper), few);
      const left = meanLeft(coloured, few);
      if (left < least) [matte, least] = [coloured, left];
    }
    if (meanLeft(matte, few) > MOST_LEFT * meanLeft(matte, few, 0)) continue;
    return leavesLettering(matte, samples, cropper) ? undefined : matte;
  }
  return undefined;
}

/** The translucent overlay that the samples show, in all or in a stretch of them, if there is one. */
export function fitMatte(samples: Crop[], cropper: Cropper): Matte | undefined {
  const quarter = Math.ceil(samples.length / 4);
  const stretches = quarter < 4 ? [] : [0, 1, 2, 3].map((i) => samples.slice(i * quarter, (i + 1) * quarter));
  for (const stretch of [samples, ...stretches]) {
    const matte = fitTo(stretch, cropper);
    if (!matte) continue;
    const showing = samples.filter((crop) => presenceOf(matte, crop) === 1);
    if (stretch === samples && showing.length === samples.length) return matte;
    // What only one still shot shows may be a part of its picture.
    if (showing.length >= 4 && movesAround(showing, cropper)) return fitTo(showing, cropper);
  }
  return undefined;
}

function movesAround(samples: Crop[], { inside }: Cropper): boolean {
  const [first] = samples;
  const changes = samples.map(({ luma }) =>
    mean(
      valuesIn(
        luma.map((value, at) => Math.abs(value - first.luma[at])),
        (at) => !inside[at],
      ),
    ),
  );
  return mean(changes) > 2.5 * NOISE;
}

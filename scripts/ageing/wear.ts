import type { Chance } from './chance';
import { cluster, colourOfDirt, fibre, speck, stain } from './dirt';
import { band, comet, macroblock } from './dropouts';
import { copyOf, createRaster, type Raster } from './raster';
import { scratch } from './scratches';

/** A clip before and after it was damaged. `scratches` is above 0 along them. */
export interface WornClip {
  truth: Raster[];
  worn: Raster[];
  scratches: Raster[];
  isInterlaced: boolean;
}

export const WEARS = ['dirt', 'dye', 'mould', 'stains', 'scratches', 'comets', 'blocks'] as const;
export type Wear = (typeof WEARS)[number];

/** The rates below are for a picture of this many pixels. */
const AREA = 100_000;

function soil({ worn }: WornClip, isColour: boolean, chance: Chance, mark: typeof speck, rate: number): void {
  for (const picture of worn)
    chance.times((rate * picture.width * picture.height) / AREA, () =>
      mark(picture, colourOfDirt(chance, isColour), chance),
    );
}

function dirty(clip: WornClip, chance: Chance, isColour: boolean): void {
  const rate = chance.scale(4, 45);
  soil(clip, isColour, chance, speck, rate);
  soil(clip, isColour, chance, fibre, rate / 2.5);
}

const AGEINGS: Record<Wear, (clip: WornClip, chance: Chance) => void> = {
  dirt: (clip, chance) => dirty(clip, chance, false),
  dye: (clip, chance) => dirty(clip, chance, true),
  mould: (clip, chance) => soil(clip, chance.is(0.1), chance, cluster, chance.scale(1, 5)),
  stains: (clip, chance) => soil(clip, chance.is(0.15), chance, stain, chance.scale(0.3, 1.2)),
  scratches({ worn, scratches }, chance) {
    const [isSideways, isColour] = [chance.is(0.2), chance.is(0.12)];
    chance.times(chance.scale(3, 11), () =>
      scratch(worn, scratches, colourOfDirt(chance, isColour), isSideways, chance),
    );
  },
  comets({ worn, isInterlaced }, chance) {
    const { height } = worn[0];
    const [rate, crease, creased] = [chance.scale(3, 25), chance.below(height), chance.between(0, 2)];
    worn.forEach((frame, i) => {
      chance.times(rate, () => comet(frame, chance.below(height), isInterlaced, chance));
      chance.times(creased, () => comet(frame, crease + Math.round(chance.normal(2)), isInterlaced, chance));
      chance.times(0.35, () => band(worn.slice(i), chance));
    });
  },
  blocks({ worn }, chance) {
    const [width, height] = chance.oneOf([
      [32, 8],
      [32, 8],
      [16, 16],
      [8, 8],
      [16, 8],
    ]);
    for (const frame of worn)
      chance.times(chance.is(0.6) ? chance.scale(4, 30) : 0, () =>
        macroblock(frame, { width, height }, chance),
      );
  },
};

export const unworn = (truth: Raster[]): WornClip => ({
  truth,
  worn: truth.map(copyOf),
  scratches: truth.map((picture) => createRaster(picture, 1)),
  isInterlaced: false,
});

export const wear = (clip: WornClip, kind: Wear, chance: Chance): void => AGEINGS[kind](clip, chance);

/** The film frame that each of so many fields shows, in 3:2 pulldown. */
export const pulldown = (fields: number): number[] =>
  Array.from({ length: fields }, (_, field) => Math.floor((2 * field + 1) / 5));

/** Weaves frames, top field first. `shown` lists the picture that each field shows. */
export function interlaced(clip: WornClip, shown: number[]): WornClip {
  const weave = (pictures: Raster[]): Raster[] =>
    Array.from({ length: shown.length >> 1 }, (_, index) => {
      const [frame, bottom] = [copyOf(pictures[shown[2 * index]]), pictures[shown[2 * index + 1]]];
      const row = frame.width * frame.channels;
      for (let at = row; at < frame.values.length; at += 2 * row)
        frame.values.set(bottom.values.subarray(at, at + row), at);
      return frame;
    });
  return {
    truth: weave(clip.truth),
    worn: weave(clip.worn),
    scratches: weave(clip.scratches),
    isInterlaced: true,
  };
}

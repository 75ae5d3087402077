import type { Box } from '../../../common/geometry';
import type { Chance } from '../../../scripts/ageing/chance';
import { expose, type Stock } from '../../../scripts/ageing/grain';
import { lettering, someLetter } from '../../../scripts/ageing/lettering';
import { Matte } from '../../../scripts/ageing/matte';
import { copyOf, createRaster, sample, type Raster } from '../../../scripts/ageing/raster';
import { interlaced, pulldown, unworn, wear, type Wear, type WornClip } from '../../../scripts/ageing/wear';
import type { CODINGS } from './files';
import { gain, harm, inside, left, shake, type Measure } from './measures';

/** Each case has this many frames, and needs twice as many clean ones. */
export const FRAMES = 24;

export interface Aged {
  truth: Raster[];
  worn: Raster[];
  /** What the user would paint, and the box that ffmpeg's `delogo` is given in its place. */
  marked?: Raster[];
  box?: Box;
  coding?: keyof typeof CODINGS;
}

export interface Case {
  title: string;
  age(clean: Raster[], chance: Chance): Aged;
  /** Lacuna's flags. The file of what is marked follows them. */
  flags: string[];
  /** ffmpeg's filters, of which the last is named in the tables. */
  peer?(aged: Aged): string;
  /** A filter that must go through the clip before those. */
  analysis?: string;
  measures: Measure[];
}

const FILM: Stock = { softness: 0.5, flicker: 0.015, grain: 3, colourGrain: 0, grainSize: 0.6 };
const VIDEO: Stock = { ...FILM, flicker: 0, grain: 2 };

function exposed(pictures: Raster[], stock: Stock, chance: Chance): Raster[] {
  const copies = pictures.map(copyOf);
  for (const picture of copies) expose(picture, stock, chance);
  return copies;
}

function worn(clip: WornClip, kind: Wear, chance: Chance): WornClip {
  wear(clip, kind, chance);
  return clip;
}

const film = (kind: Wear) => (clean: Raster[], chance: Chance) =>
  worn(unworn(exposed(clean.slice(0, FRAMES), FILM, chance)), kind, chance);

const tape =
  (kind: Wear) =>
  (clean: Raster[], chance: Chance): Aged => ({
    ...worn(interlaced(unworn(exposed(clean, VIDEO, chance)), [...clean.keys()]), kind, chance),
    coding: 'tape',
  });

const automatic = (title: string, age: Case['age']): Case => ({
  title,
  age,
  flags: ['--auto'],
  peer: () => 'tpad=start=1:stop=1:start_mode=clone:stop_mode=clone,tmedian',
  measures: [left, harm],
});

const AUTOMATIC = {
  dirt: automatic('Specks, lint and hairs', film('dirt')),
  dye: automatic('Marks in one colour layer', film('dye')),
  mould: automatic('Mould and cinch marks', film('mould')),
  stains: automatic('Stains and lost emulsion', film('stains')),
  scratches: automatic('Scratches', film('scratches')),
  comets: automatic('Analogue dropouts', tape('comets')),
  blocks: automatic('Digital dropouts', tape('blocks')),
  repeats: automatic('Dirt on repeated, compressed frames', (clean, chance) => {
    const dirty = film('dirt')(clean, chance);
    const shown = (pictures: Raster[]) => pictures.map((_, i) => pictures[Math.floor((16 * i) / 25)]);
    return { truth: shown(dirty.truth), worn: shown(dirty.worn), coding: 'compressed' };
  }),
  pulldown: automatic('Dirt in 3:2 pulldown', (clean, chance) => ({
    ...interlaced(film('dirt')(clean, chance), pulldown(2 * FRAMES)),
    coding: 'tape',
  })),
};

/** Marks each pixel that differs from its truth. */
const exactly = ({ truth, worn }: Aged): Raster[] =>
  worn.map(({ values, ...size }, i) => {
    const marked = createRaster(size, 1);
    values.forEach((value, at) => {
      if (Math.abs(value - truth[i].values[at]) > 2) marked.values[Math.floor(at / 3)] = 255;
    });
    return marked;
  });

/** Lettering that stands on every frame, in a loose box. Its last letter changes each second if it `ticks`. */
function lettered(paint: (picture: Raster, stroked: (radius: number) => Matte) => void, ticks = false) {
  return (clean: Raster[], chance: Chance): Aged => {
    const { truth, worn } = unworn(exposed(clean, VIDEO, chance));
    const [{ width, height }] = truth;
    const corner = { x: width * chance.between(0.15, 0.5), y: height * chance.between(0.2, 0.8) };
    const [size, letters] = [height / 16, Array.from({ length: 9 }, () => someLetter(chance))];
    worn.forEach((picture, i) => {
      if (ticks && i % 25 === 0) letters[8] = someLetter(chance);
      paint(picture, (radius) => lettering(letters, corner, size, radius * size).blurred(0.5));
    });
    const [loose, marked] = [lettering(letters, corner, size, 4), createRaster(truth[0], 1)];
    loose.draw(() => 1).cover(marked, [255]);
    return { truth, worn, marked: worn.map(() => marked), box: loose.box };
  };
}

const delogo = ({ box }: Aged): string => `delogo=${box!.x}:${box!.y}:${box!.width}:${box!.height}`;
const painted = (title: string, age: Case['age'], peer?: Case['peer']): Case => ({
  title,
  age,
  flags: ['--grain', '0', '--mask'],
  peer,
  measures: [inside],
});
const overlay = (title: string, age: Case['age']): Case => ({
  ...painted(title, age, delogo),
  flags: ['--grain', '0', '--overlay'],
});

const MARKED = {
  painted: painted(
    'Dirt, painted exactly',
    (clean, chance) => {
      const aged = film('dirt')(clean, chance);
      return { ...aged, marked: exactly(aged) };
    },
    AUTOMATIC.dirt.peer,
  ),
  logo: painted(
    'A solid logo, its whole box rebuilt',
    lettered((picture, stroked) => stroked(0.3).cover(picture, [200, 30, 30])),
    delogo,
  ),
  watermark: overlay(
    'A watermark in a loose box',
    lettered((picture, stroked) => stroked(0.12).cover(picture, [255, 255, 255], 0.4)),
  ),
  stamp: overlay(
    'A ticking stamp in a loose box',
    lettered((picture, stroked) => {
      stroked(0.15).cover(picture, [20, 20, 20]);
      stroked(0.05).cover(picture, [240, 240, 240]);
    }, true),
  ),
  scattered: painted('Nine pixels in ten lost', (clean, chance) => {
    const { truth, worn } = unworn(clean.slice(0, FRAMES));
    const marked = worn.map((picture) => {
      const lost = createRaster(picture, 1);
      lost.values.forEach((_, pixel) => {
        if (chance.is(0.1)) return;
        lost.values[pixel] = 255;
        picture.values.fill(0, 3 * pixel, 3 * pixel + 3);
      });
      return lost;
    });
    return { truth, worn, marked, coding: 'rgb' };
  }),
};

const STEADY: Stock = { softness: 0, flicker: 0, grain: 0, colourGrain: 0, grainSize: 0 };

/** `truth` is the stock that a correction should leave, and `fault` what it should take off. */
const spoiled =
  (truth: Stock, fault: Partial<Stock>, coding?: Aged['coding']) =>
  (clean: Raster[], chance: Chance): Aged => {
    const pictures = exposed(clean.slice(0, FRAMES), truth, chance);
    return { truth: pictures, worn: exposed(pictures, { ...STEADY, ...fault }, chance), coding };
  };

function shaken(picture: Raster, chance: Chance): Raster {
  const [moved, dx, dy, turn] = [
    createRaster(picture),
    chance.normal(1.2),
    chance.normal(2),
    chance.normal(0.002),
  ];
  const { width, height, values } = moved;
  for (let y = 0, at = 0; y < height; y++) {
    for (let x = 0; x < width; x++, at += 3)
      sample(picture, x + dx - turn * (y - height / 2), y + dy + turn * (x - width / 2), values, at);
  }
  return moved;
}

const WHOLE: Record<string, Case> = {
  flicker: {
    title: 'Flicker',
    age: spoiled(VIDEO, { flicker: 0.06 }),
    flags: ['--deflicker', '1'],
    peer: () => 'tmidequalizer',
    measures: [left],
  },
  weave: {
    title: 'Gate weave',
    age(clean, chance) {
      const truth = exposed(clean.slice(0, FRAMES), VIDEO, chance);
      return { truth, worn: truth.map((picture) => shaken(picture, chance)) };
    },
    flags: ['--stabilise', '1'],
    analysis: 'vidstabdetect=mincontrast=0.05',
    peer: () => 'vidstabtransform=smoothing=4:optzoom=0',
    measures: [shake],
  },
  noise: {
    title: 'White noise of 20 levels',
    age: spoiled(STEADY, { colourGrain: 20 }, 'rgb'),
    flags: ['--denoise', '1'],
    peer: () => 'dctdnoiz=20',
    measures: [gain],
  },
  grain: {
    title: 'Coarse grain of 8 levels',
    age: spoiled(STEADY, { grain: 8, colourGrain: 3, grainSize: 0.7 }),
    flags: ['--denoise', '1'],
    peer: () => 'nlmeans=6',
    measures: [gain],
  },
};

export const SUITES: Record<string, Record<string, Case>> = {
  'With no mask': AUTOMATIC,
  'With a mask or a box': MARKED,
  'The whole picture': WHOLE,
};

import { indicesOf } from '../../common/frames';
import { clamp } from '../../common/numbers';
import { lerp } from '../../worker/sample/noise';
import { Motion } from '../../worker/sequence/motion';
import { Sequence } from '../../worker/sequence/sequence';
import type { ThreadPool } from '../../worker/threads/pool';
import type { Chance } from '../ageing/chance';
import { footageOf } from '../ageing/footage';
import { expose, someStock } from '../ageing/grain';
import { blur, createRaster, type Raster } from '../ageing/raster';
import { interlaced, pulldown, unworn, wear, WEARS, type Wear, type WornClip } from '../ageing/wear';
import { sceneOf, type Material } from './scene';

const LENGTH = 10;
/** Damage below the first, in levels of 255, is none; above the second, it shows. */
export const UNSEEN = 1;
export const SEEN = 3;

/** The share of scenes whose damage is all faint, as in a copy of a copy. */
const FAINT = 0.2;

function fade({ truth, worn }: WornClip, share: number): void {
  worn.forEach(({ values }, i) => {
    for (let at = 0; at < values.length; at++) values[at] = lerp(truth[i].values[at], values[at], share);
  });
}

function wornScene(material: Material, chance: Chance): WornClip {
  const isColour = chance.is(0.8);
  // Pulldown is searched as fields only where its cadence is lost.
  const medium = chance.is(0.8) ? 'film' : chance.is(0.85) ? 'video' : 'pulldown';
  const pictures = sceneOf(
    material,
    medium === 'pulldown' ? 7 : LENGTH + (medium === 'video' ? 2 : 0),
    isColour,
    chance,
  );
  const stock = someStock(chance, isColour);
  for (const picture of pictures)
    expose(picture, medium === 'video' ? { ...stock, flicker: stock.flicker / 5 } : stock, chance);
  let aged = unworn(pictures);
  const isClean = chance.is(0.12);
  const age = (odds: Partial<Record<Wear, number>>): void => {
    for (const kind of WEARS) if (!isClean && chance.is(odds[kind] ?? 0)) wear(aged, kind, chance);
  };
  if (medium !== 'video') {
    age({ dirt: 0.8, dye: isColour ? 0.25 : 0.03, mould: 0.18, stains: 0.15, scratches: 0.25 });
    // In dense dirt, more marks lie on what moves, and motion more often takes one for another.
    age({ dirt: 0.6 });
  }
  if (medium === 'video')
    aged = interlaced(
      aged,
      pictures.map((_, i) => i),
    );
  if (medium === 'pulldown') aged = interlaced(aged, pulldown(16));
  age(
    medium === 'video'
      ? { comets: 0.6, blocks: 0.5, dirt: 0.2, scratches: 0.05 }
      : { comets: 0.15, blocks: 0.05 },
  );
  if (chance.is(FAINT)) fade(aged, chance.scale(0.15, 0.5));
  return aged;
}

/** The damage's strength, in levels of 255, as the eye sees it: in the worst channel, blurred by a pixel. */
function visibleDamage(truth: Raster, worn: Raster, parity: number, fields: number): Raster {
  const error = createRaster({ width: truth.width, height: truth.height / fields }, 1);
  for (let y = 0, to = 0; y < error.height; y++) {
    for (let x = 0, at = 3 * (fields * y + parity) * truth.width; x < error.width; x++, to++) {
      for (const end = at + 3; at < end; at++)
        error.values[to] = Math.max(
          error.values[to],
          Math.abs(clamp(worn.values[at], 0, 255) - clamp(truth.values[at], 0, 255)),
        );
    }
  }
  return blur(error, 0.8, fields === 1 ? 0.8 : 0.33);
}

/** A picture of an aged scene, and what was done to it. */
export interface Trial {
  sequence: Sequence;
  motion: Motion;
  index: number;
  /** Its `visibleDamage`. */
  damage: Raster;
  isScratch(x: number, y: number): boolean;
}

/** Ages a new scene, and does `work` on each of its pictures. */
export async function onNewScene<Result>(
  material: Material,
  pool: ThreadPool,
  chance: Chance,
  work: (trial: Trial) => Promise<Result[]>,
): Promise<Result[]> {
  const { truth, worn, scratches, isInterlaced } = wornScene(material, chance);
  const storage = isInterlaced
    ? 'tape'
    : chance.is(0.2)
      ? 14 + chance.below(12)
      : chance.is(0.2)
        ? 'rgb'
        : 'yuv';
  return Sequence.using(
    { footage: footageOf(worn, storage), pool },
    new AbortController().signal,
    async (sequence) => {
      const { fields, length, layout } = sequence;
      const motion = new Motion(sequence, 'robust');
      const results: Result[] = [];
      // One at a time, so that the draws come in one order.
      for (const index of indicesOf({ from: 0, to: length })) {
        const [frame, parity] = [Math.floor(index / fields), index % fields];
        const damage = visibleDamage(truth[frame], worn[frame], parity, fields);
        const isScratch = (x: number, y: number): boolean =>
          scratches[frame].values[(fields * y + parity) * layout.width + x] > 0;
        results.push(...(await work({ sequence, motion, index, damage, isScratch })));
      }
      return results;
    },
  );
}

import { hasDirections, type Directions } from '../../common/masks/directions';
import { growRuns } from '../../common/masks/grow';
import type { Mask } from '../../common/masks/mask';
import { byOrder, hasEffect, protectedRuns, rasterise, rasteriseMask } from '../../common/masks/rasterise';
import { difference, intersection, type Runs } from '../../common/masks/runs';
import type { Sequence } from '../sequence/sequence';

/** The pixels of one picture that a mask gives directions for. */
export interface Directed extends Directions {
  runs: Runs;
  /** The pixels of its feather, a ring for each step outwards. */
  rings: Runs[];
}

export interface PictureDirections {
  /** From the lowest mask to the highest. */
  directed: Directed[];
  /** Where no repair may spread. */
  barred: Runs;
}

const directedMasks = (masks: readonly Mask[]): Mask[] =>
  masks.filter((mask) => mask.role === 'damage' && hasDirections(mask) && hasEffect(mask)).sort(byOrder);

/** `masks` are those of the picture's frame. */
export function directionsOf(sequence: Sequence, index: number, masks: readonly Mask[]): PictureDirections {
  const [frame, size] = [Math.floor(index / sequence.fields), sequence.frameLayout];
  const erasers = masks.filter(({ role }) => role === 'erase' || role === 'protect');
  const barred = protectedRuns(masks, frame, size);
  const directed = directedMasks(masks).map((mask): Directed => {
    const runs = rasterise([mask, ...erasers], frame, size);
    const erased = difference(rasteriseMask(mask, frame, size), runs);
    const grown = Array.from({ length: (mask.feather ?? 0) + 1 }, (_, step) => growRuns(runs, step, size));
    const rings = grown
      .slice(1)
      .map((outer, i) => difference(difference(difference(outer, grown[i]), barred), erased));
    const { fit, borrow, grain, source } = mask;
    const inPicture = (pixels: Runs): Runs => sequence.toPicture(pixels, index);
    return { fit, borrow, grain, source, runs: inPicture(runs), rings: rings.map(inPicture) };
  });
  return {
    directed: directed.filter(({ runs }) => runs.length > 0),
    barred: sequence.toPicture(barred, index),
  };
}

/** Damage that is repaired in one way. */
export interface Zone extends Pick<Directions, 'borrow' | 'grain'> {
  runs: Runs;
}

/** How far around a mask its directions also hold for a fringe. */
const FRINGE_REACH = 16;

/** Splits the pixels to repair among the masks that borrow or add grain in their own way. The highest wins. */
export function zonesOf(
  unknown: Runs,
  damage: Runs,
  { directed }: PictureDirections,
  sequence: Sequence,
): Zone[] {
  const zones: Zone[] = [];
  let rest = unknown;
  for (const { runs, rings, borrow, grain } of [...directed].reverse()) {
    if ((borrow ?? 'both') === 'both' && grain === undefined) continue;
    const around = growRuns(runs, FRINGE_REACH + rings.length, sequence.layout);
    const own = intersection(rest, difference(around, difference(damage, runs)));
    zones.push({ runs: own, borrow, grain });
    rest = difference(rest, own);
  }
  return [...zones, { runs: rest }].filter(({ runs }) => runs.length > 0);
}

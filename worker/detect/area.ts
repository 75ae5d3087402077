// Black bars, a scan's frame lines and perforations, and a tape's head-switching rows are not part of the picture.
import { clippedBox, type Box, type Size } from '../../common/geometry';
import type { Address } from '../kernels/simd/address';
import type { Heap } from '../kernels/simd/heap';
import { quantile } from '../statistics';
import type { Comparison } from './features';
import { valuesOf, WHITE } from './packed';

/** For each line of a picture. */
export interface Profile {
  /** The share of it that is black or clear. */
  blank: Float32Array;
  /** How much it differs from the line before. */
  change: Float32Array;
}

export interface Profiles {
  columns: Profile;
  rows: Profile;
}

const SAMPLES = 48;
/** In a packed picture's units. */
const [BLACK, CLEAR] = [0.115 * WHITE, 0.9 * WHITE];
/** A border lies within this share of the side. If it does not reach the edge, it is thicker than any scratch. */
const WIDEST = 0.25;
const THINNEST = 0.03;
/** Its ragged edge takes up to this many lines. */
const RAGGED = 4;
const HEAD_SWITCH = 0.04;

/** `across` leads from one of the lines to the next, and `along` through the `extent` of each. */
function profileOf(
  values: Int16Array,
  lines: number,
  across: number,
  extent: number,
  along: number,
): Profile {
  const [blank, change] = [new Float32Array(lines), new Float32Array(lines)];
  const starts = Array.from(
    { length: SAMPLES },
    (_, i) => Math.floor(((i + 0.5) * extent) / SAMPLES) * along,
  );
  for (let line = 0; line < lines; line++) {
    let blanks = 0;
    let changes = 0;
    for (let i = 0, back = line > 0 ? across : 0; i < SAMPLES; i++) {
      const at = starts[i] + line * across;
      if (values[at] < BLACK || values[at] > CLEAR) blanks++;
      changes += Math.abs(values[at] - values[at - back]);
    }
    blank[line] = blanks / SAMPLES;
    change[line] = changes / SAMPLES;
  }
  return { blank, change };
}

export function profilesOf(heap: Heap, packed: Address): Profiles {
  const { width, height, stride, values } = valuesOf(heap, packed);
  return {
    columns: profileOf(values, width, 4, height, stride),
    rows: profileOf(values, height, stride, width, 4),
  };
}

/** What every one of some pictures has, line by line. */
function leastOf([first, ...others]: Float32Array[]): number[] {
  const least = Array.from(first);
  for (const values of others)
    for (let line = 0; line < least.length; line++) least[line] = Math.min(least[line], values[line]);
  return least;
}

/** The lines up to the innermost blank stripe that ends sharply. A night sky fades into the rest, and is no border. */
function borderOf(blank: number[]): number {
  let border = 0;
  for (let line = 0, thickness = 0; line < WIDEST * blank.length; line++) {
    thickness = blank[line] > 0.93 ? thickness + 1 : 0;
    const isStripe = thickness > line || thickness >= THINNEST * blank.length;
    if (thickness > 1 && isStripe && blank[line + RAGGED] < 0.5) border = line + RAGGED;
  }
  return border;
}

/** The last rows, from the first that breaks with the row above in all the pictures. */
function headSwitchOf(change: number[]): number {
  const first = Math.floor((1 - HEAD_SWITCH) * change.length);
  const limit = 3 * quantile(change.slice(-4 * (change.length - first), first), 0.8) + 0.02 * WHITE;
  const torn = change.findIndex((value, line) => line >= first && value > limit);
  return torn < 0 ? 0 : change.length - torn;
}

/** The picture's own area, on the search's level. Only what its neighbours have too counts as a border. */
export function pictureArea({ target, before, after }: Comparison, { width, height }: Size): Box {
  const all = [target, ...before, ...after].map(({ profiles }) => profiles);
  const [left, right, top, bottom] = (['columns', 'rows'] as const).flatMap((side) => {
    const blank = leastOf(all.map((profiles) => profiles[side].blank));
    return [borderOf(blank), borderOf(blank.reverse())];
  });
  const lowest = Math.max(bottom, headSwitchOf(leastOf(all.map(({ rows }) => rows.change))));
  return clippedBox(
    { x: left, y: top, width: width - left - right, height: height - top - lowest },
    { width, height },
  );
}

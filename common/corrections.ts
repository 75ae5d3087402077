import { z } from 'zod';
import { contains, FrameRange, overlap } from './frames';

/** No correction depends on a repaired frame farther away than this many frames. */
export const CORRECTION_REACH = 24;

/** 0 is off, and 1 removes all that can be told from the picture. */
export const Strength = z.number().min(0).max(1);

export const Strengths = z.object({
  deflicker: Strength.default(0),
  stabilise: Strength.default(0),
  denoise: Strength.default(0),
});
export type Strengths = z.infer<typeof Strengths>;

export const CORRECTIONS = Strengths.keyof().options;
export type Correction = keyof Strengths;

/** What becomes of the edges that stabilising uncovers. */
export const Edges = z.enum(['fill', 'crop']);
export type Edges = z.infer<typeof Edges>;

/** Changes to the whole picture, made after its repair. */
export const Corrections = Strengths.extend({
  edges: Edges.default('fill'),
  /** Stretches with strengths of their own, in place of the clip's. They do not overlap. */
  shots: z.array(Strengths.extend({ range: FrameRange })).default([]),
});
export type Corrections = z.infer<typeof Corrections>;

export const isAnyOn = (strengths: Strengths): boolean => CORRECTIONS.some((name) => strengths[name] > 0);

export function strengthsAt(corrections: Corrections | undefined, frame: number): Strengths {
  const {
    deflicker = 0,
    stabilise = 0,
    denoise = 0,
  } = corrections?.shots.find(({ range }) => contains(range, frame)) ?? corrections ?? {};
  return { deflicker, stabilise, denoise };
}

/** The corrections that are on in any frame of a range. */
export function correctionsIn(corrections: Corrections | undefined, range: FrameRange): Correction[] {
  const changes = corrections?.shots.flatMap((shot) => [shot.range.from, shot.range.to]) ?? [];
  const frames = [range.from, ...changes.filter((frame) => contains(range, frame))];
  return CORRECTIONS.filter((name) => frames.some((frame) => strengthsAt(corrections, frame)[name] > 0));
}

/** Gives a range its own strengths, or else the clip's again. Other stretches keep what lies outside it. */
export function withShot(corrections: Corrections, range: FrameRange, strengths?: Strengths): Corrections {
  const shots = corrections.shots.flatMap((shot) => {
    if (!overlap(shot.range, range)) return [shot];
    const parts = [
      { from: shot.range.from, to: range.from },
      { from: range.to, to: shot.range.to },
    ];
    return parts.filter(({ from, to }) => from < to).map((part) => ({ ...shot, range: part }));
  });
  if (strengths) shots.push({ ...strengths, range });
  return { ...corrections, shots: shots.sort((a, b) => a.range.from - b.range.from) };
}

const EFFECTS: Record<Correction, string> = {
  deflicker: 'deflickered',
  stabilise: 'stabilised',
  denoise: 'denoised',
};

/** What an export must say of itself, if any correction is on. */
export function wholePictureNotice(
  corrections: Corrections | undefined,
  range: FrameRange,
): string | undefined {
  const names = correctionsIn(corrections, range);
  if (names.length === 0) return undefined;
  const effects = names.map((name) => EFFECTS[name]);
  if (names.includes('stabilise') && corrections?.edges === 'crop') effects.push('cropped');
  const list = new Intl.ListFormat('en-GB').format(effects);
  return `The whole picture changes, not only the damage: it is ${list}.`;
}

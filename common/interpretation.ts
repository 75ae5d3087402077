import { z } from 'zod';

const Term = z.int().min(1).max(1_000_000);

export const Ratio = z.object({ num: Term, den: Term });
export type Ratio = z.infer<typeof Ratio>;

export const Scan = z.enum(['progressive', 'top-first', 'bottom-first']);
export type Scan = z.infer<typeof Scan>;

export const Gaps = z.enum(['hold', 'rebuild', 'close']);
export type Gaps = z.infer<typeof Gaps>;

const within =
  (least: number, most: number) =>
  ({ num, den }: Ratio): boolean =>
    num / den >= least && num / den <= most;

export const FrameRate = Ratio.refine(within(0.1, 1000), 'Give a rate from 0.1 to 1000');
export const Aspect = Ratio.refine(within(0.1, 10), 'Give a shape from 1:10 to 10:1');

/** The user's word on how a clip is to be read. What is left out comes from the file and its pictures. */
export const Interpretation = z.object({
  scan: Scan.optional(),
  rate: FrameRate.optional(),
  /** The whole picture's width over its height, as shown. */
  aspect: Aspect.optional(),
  /** What becomes of the missing numbers of an image sequence. */
  gaps: Gaps.optional(),
  /** Counts the broken pictures that a joined recording has before its first key frame. */
  keepsBroken: z.boolean().optional(),
});
export type Interpretation = z.infer<typeof Interpretation>;

/** A clip as a worker is told of it. A bare path leaves all to be detected. */
export const SourceRef = z.union([
  z.string(),
  z.object({ path: z.string(), interpretation: Interpretation }),
]);
export type SourceRef = z.infer<typeof SourceRef>;

export const pathOf = (source: SourceRef): string => (typeof source === 'string' ? source : source.path);

export const sourceOf = ({
  path,
  interpretation = {},
}: {
  path: string;
  interpretation?: Interpretation;
}): SourceRef => ({ path, interpretation });

export const greatestDivisor = (a: number, b: number): number => (b === 0 ? a : greatestDivisor(b, a % b));

export function reduced(num: number, den: number): Ratio {
  const divisor = greatestDivisor(num, den);
  return { num: num / divisor, den: den / divisor };
}

/** Reads "16:9", "30000/1001", "1.37:1" or "18". */
export function ratioIn(text: string): Ratio | undefined {
  const [, num, den = '1'] = /^\s*(\d*[.,]?\d+)\s*(?:[:/]\s*(\d*[.,]?\d+)\s*)?$/.exec(text) ?? [];
  const terms = [num ?? '', den].map((term) => Math.round(1000 * Number(term.replace(',', '.'))));
  return terms.every((term) => term > 0 && Number.isSafeInteger(term))
    ? reduced(terms[0], terms[1])
    : undefined;
}

/** 23.976, 29.97 and their like stand for NTSC's exact rates. */
export function rateNear(fps: number): Ratio {
  const ntsc = [24, 30, 48, 60, 120].find((whole) => Math.abs(whole / 1.001 - fps) < 0.005);
  return ntsc ? { num: 1000 * ntsc, den: 1001 } : reduced(Math.max(1, Math.round(1000 * fps)), 1000);
}

export function rateIn(text: string): Ratio | undefined {
  const ratio = ratioIn(text);
  return ratio && !/[:/]/.test(text) ? rateNear(ratio.num / ratio.den) : ratio;
}

import { InvalidArgumentError } from 'commander';
import type { z } from 'zod';
import type { FrameRange } from '../../common/frames';
import { Aspect, FrameRate, rateIn, ratioIn, type Ratio } from '../../common/interpretation';
import { MAX_FRAMES } from '../../common/limits';
import { DamageKind, Trim } from '../../common/settings';
import { Growth } from '../../common/worker-api/jobs';

/** Reads a number that the contract's own schema accepts. */
export function numberIn(schema: z.ZodType): (text: string) => number {
  return (text) => {
    const value = text.trim() ? Number(text) : NaN;
    if (!Number.isFinite(value)) throw new InvalidArgumentError('Give a number.');
    const issue = schema.safeParse(value).error?.issues[0];
    if (!issue) return value;
    throw new InvalidArgumentError(
      issue.code === 'invalid_type' ? 'Give a whole number.' : `${issue.message}.`,
    );
  };
}

export function growth(text: string): Growth {
  const parsed = Growth.safeParse(/^\d+$/.test(text) ? Number(text) : text).data;
  if (parsed !== undefined) return parsed;
  throw new InvalidArgumentError('Give auto, or a number of pixels up to 64.');
}

export function frameRange(text: string): FrameRange {
  const [match, first, end] = /^(\d{0,9}):(\d{0,9})$/.exec(text) ?? [];
  const range = { from: Number(first), to: end ? Number(end) : MAX_FRAMES };
  if (match && range.from < range.to) return range;
  throw new InvalidArgumentError(
    'Give A:B, for the frames from A up to but not including B. The first is 0.',
  );
}

export function damageKinds(text: string): DamageKind[] {
  const kinds = DamageKind.array().safeParse(text.split(',').map((kind) => kind.trim())).data;
  if (kinds) return [...new Set(kinds)];
  throw new InvalidArgumentError(
    `Give one or more of ${DamageKind.options.join(', ')}, with commas between.`,
  );
}

export function frameRate(text: string): Ratio {
  const rate = FrameRate.safeParse(rateIn(text)).data;
  if (rate) return rate;
  throw new InvalidArgumentError('Give a rate from 0.1 to 1000, such as 18, 23.976 or 30000/1001.');
}

export function aspect(text: string): Ratio {
  const ratio = Aspect.safeParse(ratioIn(text)).data;
  if (ratio) return ratio;
  throw new InvalidArgumentError("Give the picture's width to its height, such as 4:3, 16:9 or 1.37.");
}

export function trim(text: string): Trim {
  const numbers = /^\d+((,\d+){3})?$/.test(text) ? text.split(',').map(Number) : [];
  const [top, right = top, bottom = top, left = top] = numbers;
  const edges = Trim.safeParse({ top, right, bottom, left }).data;
  if (edges) return edges;
  throw new InvalidArgumentError('Give the pixels for every edge, or TOP,RIGHT,BOTTOM,LEFT.');
}

/** An unset shell variable leaves an empty path, which would resolve to the current folder. */
export function path(text: string): string {
  if (text) return text;
  throw new InvalidArgumentError('The path is empty.');
}

import { basename } from 'node:path';
import { Failure } from '../../common/failure';
import type { FrameRange } from '../../common/frames';
import type { SourceRef } from '../../common/interpretation';
import type { Mask } from '../../common/masks/mask';
import type { DetectSettings } from '../../common/settings';
import type { Growth } from '../../common/worker-api/jobs';
import { foundDamage } from '../detect';
import { openMaskFile, openSource, type MaskFile, type Source } from '../media';
import type { MaskTrack } from '../picture/footage';
import { ThreadPool } from '../threads/pool';
import { damageTrack, grownTrack, missingFrames } from './damage';
import { allMasksOf, masksOf, type Masked } from './masks';
import { searchMasksOf } from './stretches';

interface Order {
  source: SourceRef;
  range?: FrameRange;
  threads?: number;
  maskFile?: string;
  withinFile?: string;
  scaleMask?: boolean;
  grow?: Growth;
  cuts?: number[];
}

/** An order with its files open and its threads running. */
export interface Work {
  footage: Source;
  range: FrameRange;
  pool: ThreadPool;
  maskFile?: MaskFile;
  /** Where a search is to look. */
  within: Mask[];
  cuts?: number[];
}

/** The frames asked for that the clip has. The last part of a split reel may ask for more. */
export function rangeIn({ path, frameCount }: Source, wanted?: FrameRange): FrameRange {
  const { from = 0, to = frameCount } = wanted ?? {};
  if (from < frameCount) return { from, to: Math.min(to, frameCount) };
  throw new Failure(
    'bad-input',
    `“${basename(path)}” has ${frameCount} frames, so there is no frame ${from}.`,
  );
}

export async function withPool<Result>(
  threads: number | undefined,
  work: (pool: ThreadPool) => Promise<Result>,
): Promise<Result> {
  const pool = new ThreadPool(threads);
  try {
    return await work(pool);
  } finally {
    await pool.close();
  }
}

/** The threads start while the clip and its mask are probed. */
export function withClip<Result>(
  order: Order,
  signal: AbortSignal,
  work: (opened: Work) => Promise<Result>,
): Promise<Result> {
  return withPool(order.threads, async (pool) => {
    const opening = openSource(order.source, signal);
    const file =
      order.maskFile === undefined
        ? undefined
        : await openMaskFile(order.maskFile, opening, signal, { scale: order.scaleMask });
    const footage = await opening;
    const maskFile =
      file && typeof order.grow === 'number'
        ? { ...file, ...grownTrack(file, order.grow, footage.layout) }
        : file;
    const range = rangeIn(footage, order.range);
    const within = await searchMasksOf(order, footage, range, signal);
    return work({ footage, range, pool, within, maskFile, cuts: order.cuts });
  });
}

/** All the damage that an order names: its masks, its mask file, and what a search finds. */
export function damageOf(
  { detect, ...order }: Masked & { detect?: DetectSettings },
  { footage, pool, maskFile, cuts, within }: Work,
): MaskTrack {
  const found =
    detect &&
    foundDamage({ footage, pool, cuts, masks: [...allMasksOf(order), ...within], settings: detect });
  return damageTrack(
    footage.layout,
    masksOf(order),
    [maskFile, found, ...missingFrames(footage)].filter((track) => !!track),
  );
}

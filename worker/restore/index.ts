import type { FrameRange } from '../../common/frames';
import { AutoRepairer } from './auto';
import { asFields, fieldRange, weave } from './fields';
import { PatchCache } from './patch-cache';
import type { Repairer } from './repairer';
import type { Restoration, RestoredFrame } from './restoration';
import { cachedRanges, repairInOrder } from './schedule';
import { isWholeMethod, wholeRepairer } from './whole';

function repairerOf(restoration: Restoration): Repairer {
  const { method } = restoration.settings;
  return isWholeMethod(method) ? wholeRepairer(restoration, method) : new AutoRepairer(restoration);
}

function cacheOf({ cache, settings }: Restoration): PatchCache | undefined {
  return cache && new PatchCache(cache.folder, [cache.source, settings]);
}

/** Repairs each frame of a range. A frame comes out the same whatever the range and the number of threads. */
export function restoreFrames(
  restoration: Restoration,
  range: FrameRange,
  signal: AbortSignal,
): AsyncIterable<RestoredFrame> {
  const { layout } = restoration.footage;
  if (layout.scan !== 'progressive')
    return weave(restoreFrames(asFields(restoration), fieldRange(range), signal), layout);
  return repairInOrder(restoration, repairerOf(restoration), cacheOf(restoration), range, signal);
}

/** The damaged frames of a range that `restoreFrames` would take from the cache. No picture is read. */
export async function cachedFrames(
  restoration: Restoration,
  range: FrameRange,
  signal: AbortSignal,
): Promise<FrameRange[]> {
  if (restoration.footage.layout.scan !== 'progressive') {
    const fields = await cachedFrames(asFields(restoration), fieldRange(range), signal);
    return fields.map(({ from, to }) => ({ from: Math.floor(from / 2), to: Math.ceil(to / 2) }));
  }
  const cache = cacheOf(restoration);
  return cache ? cachedRanges(restoration, repairerOf(restoration), cache, range, signal) : [];
}

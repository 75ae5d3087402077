import { indicesOf, mergedRanges, type FrameRange } from '../../common/frames';
import { clippedBox } from '../../common/geometry';
import { NO_RUNS, union } from '../../common/masks/runs';
import type { RepairedSite } from '../../common/reports';
import { frameBytes } from '../picture/frame';
import { applyPatch } from '../picture/patch';
import { Sequence } from '../sequence/sequence';
import { AutoRepairer } from './auto';
import { PatchCache } from './patch-cache';
import { contextOf, type Restoration, type RestoredFrame } from './restoration';
import { Retoucher } from './retouch/repairer';
import { Schedule, type Outcome } from './schedule';
import { ScratchCorrector } from './scratches';
import { isWholeMethod, wholeRepairer } from './whole';

function scheduleOf(restoration: Restoration, sequence: Sequence): Schedule {
  const { settings, cache } = restoration;
  const found = restoration.search?.(sequence);
  const context = contextOf(restoration, sequence, found);
  const { method } = settings;
  const automatic = isWholeMethod(method) ? wholeRepairer(context, method) : new AutoRepairer(context);
  const repairer = new Retoucher(context, new ScratchCorrector(context, automatic), restoration.footage);
  const patches = cache && new PatchCache(cache, { ...settings, corrections: undefined });
  return new Schedule(context, repairer, patches, restoration, found);
}

function inFrame({ box, confidence }: RepairedSite, { fields, frameLayout }: Sequence): RepairedSite {
  return {
    confidence,
    box: clippedBox({ ...box, y: fields * box.y, height: fields * box.height }, frameLayout),
  };
}

async function* framesOf(
  { earlier }: Restoration,
  sequence: Sequence,
  outcomes: AsyncIterable<[number, Outcome]>,
): AsyncGenerator<RestoredFrame> {
  const { layout, frameLayout, fields } = sequence;
  // Later repairs borrow from the held pictures, and must not see a patch.
  const patched = new Uint8Array(frameBytes(layout));
  const woven = fields === 1 ? patched : new Uint8Array(frameBytes(frameLayout));
  let first: RestoredFrame | undefined;
  for await (const [index, outcome] of outcomes) {
    const { repair, reused } = outcome;
    const damage = union(outcome.damage, repair?.added ?? NO_RUNS);
    const frame = Math.floor(index / fields);
    await sequence.withPixels({ from: index, to: index + 1 }, async ([pixels]) =>
      patched.set(sequence.samplesOf(pixels)),
    );
    if (repair) applyPatch(patched, layout, damage, repair.patch);
    if (fields > 1) sequence.writeTo(woven, index, patched);
    const restored = {
      index: frame,
      frame: woven,
      damage: union(first?.damage ?? earlier?.changedAt(frame) ?? NO_RUNS, sequence.toFrame(damage, index)),
      sites: [...(first?.sites ?? []), ...(repair?.sites ?? []).map((site) => inFrame(site, sequence))],
      reused: reused || (first?.reused ?? false),
      report: repair?.report ?? first?.report,
    };
    first = (index + 1) % fields === 0 ? undefined : restored;
    if (!first) yield restored;
  }
}

/** Repairs each frame of a range. A frame comes out the same whatever the range and the number of threads. */
export function restoreFrames(
  restoration: Restoration,
  range: FrameRange,
  signal: AbortSignal,
): AsyncIterable<RestoredFrame> {
  return Sequence.streaming(restoration, signal, (sequence) =>
    framesOf(restoration, sequence, scheduleOf(restoration, sequence).outcomes(sequence.picturesOf(range))),
  );
}

/** The damaged frames of a range that `restoreFrames` would take from the cache. No picture is read. */
export function cachedFrames(
  restoration: Restoration,
  range: FrameRange,
  signal: AbortSignal,
): Promise<FrameRange[]> {
  return Sequence.using(restoration, signal, async (sequence) => {
    const schedule = scheduleOf(restoration, sequence);
    const ranges: FrameRange[] = [];
    for (const index of indicesOf(sequence.picturesOf(range))) {
      signal.throwIfAborted();
      const frame = Math.floor(index / sequence.fields);
      if (await schedule.isCached(index)) ranges.push({ from: frame, to: frame + 1 });
    }
    return mergedRanges(ranges);
  });
}

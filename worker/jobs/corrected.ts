import { correctionsIn } from '../../common/corrections';
import type { FrameRange } from '../../common/frames';
import { correctFrames } from '../correct';
import type { Footage } from '../picture/footage';
import { restoreFrames } from '../restore';
import type { Restoration, RestoredFrame } from '../restore/restoration';

async function* corrected(
  restoration: Restoration,
  range: FrameRange,
  signal: AbortSignal,
): AsyncGenerator<RestoredFrame> {
  const { layout, frameCount } = restoration.footage;
  // Correction reads ahead, so what was done to a frame waits here for its turn.
  const repairs = new Map<number, RestoredFrame>();
  let next = range.from;
  const footage: Footage = {
    layout,
    frameCount,
    async *read(part, reading) {
      for await (const restored of restoreFrames(restoration, part, reading)) {
        if (restored.index >= next) repairs.set(restored.index, restored);
        yield restored.frame;
      }
    },
  };
  for await (const { frame, report } of correctFrames({ ...restoration, footage }, range, signal)) {
    const repair = repairs.get(next) as RestoredFrame;
    repairs.delete(next++);
    yield { ...repair, frame, report: report?.fallback ? report : (repair.report ?? report) };
  }
}

/** Each frame of a range, repaired, and then corrected if its settings ask for that. */
export function finishedFrames(
  restoration: Restoration,
  range: FrameRange,
  signal: AbortSignal,
): AsyncIterable<RestoredFrame> {
  const isCorrected = correctionsIn(restoration.settings.corrections, range).length > 0;
  return (isCorrected ? corrected : restoreFrames)(restoration, range, signal);
}

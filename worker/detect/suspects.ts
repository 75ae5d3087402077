import type { PixelLayout } from '../../common/clip';
import type { FrameRange } from '../../common/frames';
import type { DamageKind } from '../../common/settings';
import { contextOf, type Suspect } from './context';
import { judgeSpecks, SPECK_REACH } from './dust/verdict';
import { observe, type Observation } from './observe';
import { judgePoints } from './pixels';
import { judgeLines } from './scratches/verdict';
import { widened, type Bench } from './stream';

/** A verdict draws on the observations of this many frames each way. */
const REACH = 8;

/**
 * Read at twice its width, an interlaced frame shows its two fields side by side, and every pixel keeps its index.
 * Each flow is then compared with the same flow of other frames, which is right for video and for film alike.
 */
function fieldsSideBySide(layout: PixelLayout): PixelLayout {
  if (layout.scan === 'progressive' || layout.height % 2 === 1) return layout;
  return { ...layout, width: 2 * layout.width, height: layout.height / 2 };
}

/** Yields the suspects of each frame of a range. They depend on neither the range nor the number of threads. */
export async function* suspectsIn(
  { footage: source, pool }: Bench,
  range: FrameRange,
  kinds: readonly DamageKind[],
  signal: AbortSignal,
): AsyncGenerator<Suspect[]> {
  const layout = fieldsSideBySide(source.layout);
  const footage = { layout, frameCount: source.frameCount, read: source.read.bind(source) };
  const judges = { dust: judgeSpecks, scratch: judgeLines, pixels: judgePoints };
  const reach = kinds.every((kind) => kind === 'dust') ? SPECK_REACH : REACH;
  const observed = widened(range, reach, footage);
  const dusted = kinds.includes('dust') ? widened(range, SPECK_REACH, footage) : undefined;

  const observations = new Map<number, Observation>();
  let [end, next] = [observed.from, range.from];
  for await (const observation of observe({ footage, pool }, observed, dusted, signal)) {
    observations.set(end++, observation);
    for (; next < range.to && (next + reach < end || end === observed.to); next++) {
      const context = contextOf(next, observations, reach);
      yield kinds.flatMap((kind) => judges[kind](context, layout));
      observations.delete(next - reach);
    }
  }
}

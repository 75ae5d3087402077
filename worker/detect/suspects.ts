import type { PixelLayout } from '../../common/clip';
import type { FrameRange } from '../../common/frames';
import type { Runs } from '../../common/masks/runs';
import type { DamageKind } from '../../common/settings';
import { judgeSpecks, SPECK_REACH } from './dust/verdict';
import { observe, type Observation } from './observe';
import { widened, type Bench } from './stream';

/** Something that may be damage, whatever the settings. */
export interface Suspect {
  kind: DamageKind;
  runs: Runs;
  /** Log-odds, which the default sensitivity wants above 0. */
  evidence: number;
}

/** A frame's observation, and those of its shot on either side, the nearest first. */
export interface Context {
  now: Observation;
  before: Observation[];
  after: Observation[];
}

/** A verdict draws on the observations of this many frames each way. */
const REACH = 8;

/**
 * Read at twice its width, an interlaced frame shows its two fields side by side, and every pixel keeps its index.
 * Each field is then compared with the same field of other frames, which is right for video and for film alike.
 */
function fieldsSideBySide(layout: PixelLayout): PixelLayout {
  if (layout.scan === 'progressive' || layout.height % 2 === 1) return layout;
  return { ...layout, width: 2 * layout.width, height: layout.height / 2 };
}

function contextOf(index: number, observations: Map<number, Observation>): Context {
  const [before, after] = [-1, 1].map((direction) => {
    const side: Observation[] = [];
    for (let at = index + direction; side.length < REACH; at += direction) {
      const observation = observations.get(at);
      if (!observation || observations.get(direction > 0 ? at - 1 : at)?.link === 'cut') break;
      side.push(observation);
    }
    return side;
  });
  return { now: observations.get(index) as Observation, before, after };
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
  const judges = { dust: judgeSpecks, scratch: () => [], pixels: () => [] };
  const reach = kinds.every((kind) => kind === 'dust') ? SPECK_REACH : REACH;
  const observed = widened(range, reach, footage);
  const dusted = kinds.includes('dust') ? widened(range, SPECK_REACH, footage) : undefined;

  const observations = new Map<number, Observation>();
  let [end, next] = [observed.from, range.from];
  for await (const observation of observe({ footage, pool }, observed, dusted, signal)) {
    observations.set(end++, observation);
    for (; next < range.to && (next + reach < end || end === observed.to); next++) {
      const context = contextOf(next, observations);
      yield kinds.flatMap((kind) => judges[kind](context, layout));
      observations.delete(next - reach);
    }
  }
}

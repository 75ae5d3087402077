import { Failure } from '../../../common/failure';
import type { FrameRange } from '../../../common/frames';
import type { Scan } from '../../../common/interpretation';
import { valueOf } from '../ffmpeg/arguments';
import { grey } from '../ffmpeg/pixel-formats';
import { remembered } from '../memory';
import { classified, votesOf, type Classification, type Votes } from './combing';
import type { Media } from './media';
import { lastAtMost } from './timeline';

/** How a clip's pictures are scanned, whatever its flags say. */
export interface Fields {
  scan: Scan;
  /** Film, spread over the fields by 3:2 pulldown. */
  pulldown: boolean;
}

/** Raise this with any change to the method. */
const VERSION = 1;
/** No interlaced format has more lines. */
const MOST_LINES = 1152;
/** Narrowing a picture leaves its fields apart, and averages its noise away. */
const WIDEST = 320;
/** The frames of a sample: pulldown repeats twice in them. */
const SAMPLE = 11;
/** Where samples are taken, as shares of the clip. The second round is for clips in which the first shows nothing. */
const ROUNDS = [
  [0.15, 0.5, 0.85],
  [0, 0.3, 0.4, 0.6, 0.7],
];
/** A clip is decoded for this many frames at most to reach a sample. */
const FARTHEST = 300;
/** To repair fields as frames costs far more than the reverse, so a flag for fields yields only to this many pairs. */
const PAIRS_AGAINST_FLAG = 20;

function samplesAt(shares: number[], { timeline: { times, keys } }: Media): FrameRange[] {
  const last = times.length - SAMPLE;
  const starts = shares.map((share) => {
    const wanted = Math.round(share * last);
    const key = keys[lastAtMost(keys, wanted)] ?? 0;
    return wanted - key > FARTHEST ? key + Math.round(share * FARTHEST) : wanted;
  });
  return starts.map((from) => ({ from, to: from + SAMPLE }));
}

async function votesIn(media: Media, range: FrameRange, signal: AbortSignal): Promise<Votes[]> {
  const own = media.picture.layout;
  const layout = { ...own, ...grey(8), width: Math.min(own.width, WIDEST), scan: 'progressive' as const };
  const pairs: Votes[] = [];
  let previous: Uint8Array | undefined;
  try {
    for await (const frame of media.read({ range, layout }, signal)) {
      if (previous) pairs.push(votesOf(previous, frame, layout));
      previous = frame.slice();
    }
  } catch (error) {
    // A frame that cannot be read is reported when it is asked for.
    if (!(error instanceof Failure && error.code === 'unreadable')) throw error;
  }
  return pairs;
}

async function classificationsOf(media: Media, signal: AbortSignal): Promise<Classification[]> {
  const count = media.timeline.times.length;
  if (count <= 4 * SAMPLE) {
    // A short clip is read in one go, and judged in the same lengths.
    const pairs = await votesIn(media, { from: 0, to: count }, signal);
    const parts = Math.max(1, Math.floor(pairs.length / (SAMPLE - 1)));
    const edge = (part: number): number => Math.round((part * pairs.length) / parts);
    return Array.from({ length: parts }, (_, i) => pairs.slice(edge(i), edge(i + 1))).flatMap(
      (some) => classified(some) ?? [],
    );
  }
  const classifications: Classification[] = [];
  for (const shares of ROUNDS) {
    const samples = await Promise.all(samplesAt(shares, media).map((range) => votesIn(media, range, signal)));
    classifications.push(...samples.flatMap((pairs) => classified(pairs) ?? []));
    const deniesFlag =
      media.picture.layout.scan !== 'progressive' &&
      classifications.every(({ scan }) => scan === 'progressive');
    if (classifications.length >= 2 && !deniesFlag) break;
  }
  return classifications;
}

/** Looks at samples of the whole clip, so that every part of it gets the same answer. */
export async function detectFields(media: Media, stamp: string, signal: AbortSignal): Promise<Fields> {
  const { picture, timeline } = media;
  const flagged = picture.layout.scan;
  const turned = picture.turns.some((turn) => turn.startsWith('transpose'));
  if (turned || picture.layout.height > MOST_LINES || timeline.times.length < 4 || media.codec === 'exr') {
    return { scan: flagged, pulldown: false };
  }
  const key = ['fields', VERSION, stamp, timeline.times.length];
  const classifications = await remembered(key, () => classificationsOf(media, signal));
  const [top, bottom, progressive] = ['top-first', 'bottom-first', 'progressive'].map((scan) =>
    classifications.reduce(
      (sum, classification) => sum + (classification.scan === scan ? classification.pairs : 0),
      0,
    ),
  );
  if (top + bottom === 0)
    return { scan: progressive >= PAIRS_AGAINST_FLAG ? 'progressive' : flagged, pulldown: false };
  const woven = classifications.filter(({ scan }) => scan !== 'progressive');
  const pulledDown = woven.filter((classification) => classification.pulldown).length;
  const pulldown = Math.round(valueOf(timeline.rate)) === 30 && pulledDown > woven.length / 2;
  const even = top === bottom && flagged !== 'progressive';
  return { scan: even ? flagged : top >= bottom ? 'top-first' : 'bottom-first', pulldown };
}

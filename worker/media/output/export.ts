import type { PixelLayout } from '../../../common/clip';
import type { FrameRange } from '../../../common/frames';
import { rateNear } from '../../../common/interpretation';
import type { ExportSettings } from '../../../common/settings';
import type { Footage } from '../../picture/footage';
import { frameBytes, type Frame } from '../../picture/frame';
import { valueOf } from '../ffmpeg/arguments';
import type { PictureFormat } from '../input/picture-format';
import { checkRange, type Source } from '../input/source';
import { steadyTimeline } from '../input/timeline';
import { doubled, place } from './canvas';
import type { Output, Written } from './destination';
import { encode } from './encoder';
import { FORMATS } from './formats';
import { checkSettings } from './losses';
import { exportStills } from './sequence';
import { shareConversion } from './share';
import { timecodeAt } from './timecode';

export interface ClipExport {
  source: Source;
  range: FrameRange;
  settings: ExportSettings;
  output: Output;
  /** Files besides the source that must not be overwritten. */
  inputs?: string[];
}

async function* sideBySide(
  layout: PixelLayout,
  before: AsyncIterable<Frame>,
  after: AsyncIterable<Frame>,
): AsyncGenerator<Frame> {
  const whole = doubled(layout);
  const canvas = new Uint8Array(frameBytes(whole));
  const originals = before[Symbol.asyncIterator]();
  try {
    for await (const frame of after) {
      place((await originals.next()).value, layout, canvas, whole);
      place(frame, layout, canvas, whole, whole.width / 2);
      yield canvas;
    }
  } finally {
    await originals.return?.();
  }
}

/** Progressive pictures that were flagged as fields stay so: other parts of the clip may need it, and none is harmed. */
function markedPicture({ media: { picture }, info, interpretation }: Source): PictureFormat {
  if (interpretation.scan || picture.layout.scan !== 'progressive') return picture;
  return { ...picture, layout: { ...picture.layout, scan: info.detected?.flaggedScan ?? 'progressive' } };
}

/** Writes `frames` in place of the source's own in `range`, with all else of the source that the format holds. */
export async function exportClip(
  job: ClipExport,
  frames: AsyncIterable<Frame>,
  signal: AbortSignal,
): Promise<Written> {
  const { source, range, settings, output, inputs = [] } = job;
  checkRange(source, range);
  checkSettings(source, settings);
  if (FORMATS[settings.format].muxer === 'image2') return exportStills(job, frames, signal);

  const { timeline, file } = source.media;
  const picture = markedPicture(source);
  const conversion = settings.format === 'share' ? shareConversion(source, settings.trim) : undefined;
  const frameRate = valueOf(timeline.rate) * (conversion?.cadence ? valueOf(conversion.cadence) : 1);
  const timecode = timecodeAt(source, source.timestamps[range.from], frameRate);
  const encoding = {
    picture,
    timeline,
    range,
    settings,
    output,
    file,
    conversion,
    timecode,
    inputs: [source.path, ...inputs],
  };
  if (settings.format !== 'comparison') return encode(encoding, frames, signal);
  const pairs = sideBySide(picture.layout, source.read(range, signal), frames);
  return encode({ ...encoding, picture: { ...picture, layout: doubled(picture.layout) } }, pairs, signal);
}

/** Writes footage that has no source file. */
export function writeFootage(
  footage: Footage,
  { frameRate, settings, output }: { frameRate: number; settings: ExportSettings; output: Output },
  signal: AbortSignal,
): Promise<Written> {
  const { layout, frameCount } = footage;
  const matrix = { bt601: 'smpte170m', bt709: 'bt709', bt2020: 'bt2020nc' }[layout.matrix];
  const colour = {
    range: layout.fullRange ? 'pc' : 'tv',
    matrix: layout.model === 'yuv' ? matrix : undefined,
  };
  const picture: PictureFormat = { layout, colour, pixelAspect: { num: 1, den: 1 }, sideData: [] };
  const timeline = steadyTimeline(frameCount, rateNear(frameRate));
  const range = { from: 0, to: frameCount };
  return encode(
    { picture, timeline, range, settings, output, inputs: [] },
    footage.read(range, signal),
    signal,
  );
}

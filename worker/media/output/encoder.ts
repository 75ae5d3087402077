import { Failure } from '../../../common/failure';
import type { FrameRange } from '../../../common/frames';
import type { ExportSettings } from '../../../common/settings';
import { frameBytes, type Frame } from '../../picture/frame';
import { nutInput, QUIET } from '../ffmpeg/arguments';
import { Child } from '../ffmpeg/child';
import { nutFrameHeader, nutHeader } from '../ffmpeg/nut';
import { conversionFilter, rawTag } from '../ffmpeg/pixel-formats';
import { ffmpegPath } from '../ffmpeg/programs';
import { ffmpegDialect, type Dialect } from '../ffmpeg/version';
import { diskFull, named } from '../files';
import type { Look } from '../input/look';
import type { VideoFile } from '../input/reel';
import type { Timeline } from '../input/timeline';
import { place } from './canvas';
import { clockFor, type Clock } from './clock';
import { colourAfter, colourTagging } from './colour-tags';
import { writeWhole, type Output } from './destination';
import { extrasOf, fileStart, type Extras } from './extras';
import { FORMATS, type Format } from './formats';
import { holdsWholeFrames } from './stills-check';

export interface Encoding {
  look: Look;
  timeline: Timeline;
  range: FrameRange;
  settings: ExportSettings;
  output: Output;
  /** Files that must not be overwritten. */
  inputs: string[];
  /** Where sound, subtitles and metadata come from. */
  file?: VideoFile;
  /** A still format writes one file, not a folder. */
  single?: boolean;
}

interface Plan extends Encoding {
  format: Format;
  dialect: Dialect;
  clock: Clock;
  extras?: Extras;
  /** The pictures as they are sent, padded to the size that the codec needs. */
  piped: Look;
}

/** Frames on their way to the encoder, so that the next is made while these are sent. */
const IN_FLIGHT = 3;

function planOf(encoding: Encoding, dialect: Dialect): Plan {
  const { look, timeline, range, settings, file } = encoding;
  const format = FORMATS[settings.format];
  const { muxer } = format;
  const { seekable } = timeline;
  const { width, height } = format.fit(look.layout);
  const clock = clockFor(timeline, range, {
    muxer,
    dialect,
    soundStart: file && seekable ? fileStart(file) : undefined,
  });
  const extras = file && extrasOf(file, clock, { muxer, seekable, isFirst: range.from === 0 });
  return {
    ...encoding,
    format,
    dialect,
    clock,
    extras,
    piped: { ...look, layout: { ...look.layout, width, height } },
  };
}

function encoderArguments(plan: Plan, partial: string): string[] {
  const { format, dialect, clock, piped, settings, range, extras, single } = plan;
  const layout = format.fit(piped.layout);
  const tagging = colourTagging(colourAfter(piped, layout), layout);
  const filters = [conversionFilter(piped.layout, layout, format.pixelFormat?.(layout)), tagging.filter];
  // Frames are written from inside their folder, so that no part of its path is taken for a pattern.
  const stills = single
    ? ['image2pipe', `file:${partial}`]
    : ['image2', '-start_number', `${range.from}`, `%07d.${settings.format}`];
  return [
    ...[...QUIET, '-y', ...nutInput(0), ...(extras?.inputFlags ?? ['-copyts'])],
    ...['-map', '0:0', '-filter:v', filters.join(','), ...tagging.flags],
    ...['-c:v', ...format.encoder({ ...piped, layout, crf: settings.crf, mayReorder: clock.mayReorder })],
    ...[...dialect.everyFrame, '-enc_time_base:v', `${clock.timeBase.num}:${clock.timeBase.den}`],
    ...(format.muxer === 'mp4' || format.muxer === 'mov' ? ['-movflags', '+faststart+write_colr'] : []),
    ...(extras?.outputFlags ?? []),
    ...['-f', ...(format.muxer === 'image2' ? stills : [format.muxer, `file:${partial}`])],
  ];
}

/** Sends the header and each frame. Gives the number sent, which falls short if the encoder stops reading. */
async function send(child: Child, plan: Plan, frames: AsyncIterable<Frame>): Promise<number> {
  const { look, range, clock, piped } = plan;
  const { layout, pixelAspect } = piped;
  const size = frameBytes(layout);
  void child.write(nutHeader({ ...layout, ...clock, tag: rawTag(layout), pixelAspect }));

  const ring: { canvas: Frame; sent?: Promise<boolean> }[] = [];
  let count = 0;
  for await (const frame of frames) {
    const slot = (ring[count % IN_FLIGHT] ??= { canvas: new Uint8Array(size) });
    if ((await slot.sent) === false) break;
    place(frame, look.layout, slot.canvas, layout);
    void child.write(nutFrameHeader(clock.tickOf(range.from + count++), size));
    slot.sent = child.write(slot.canvas);
  }
  child.endInput();
  return count;
}

async function finish(child: Child, path: string): Promise<void> {
  await child.ended;
  // Some releases report a failed write and still exit with success.
  if (/No space left on device|quota exceeded/i.test(child.log)) throw diskFull(path, child.log);
  const failure = (complaint: string): Failure =>
    new Failure('ffmpeg-failed', `${named(path)} could not be written: ${complaint}.`, { cause: child.log });
  await child.succeeded(failure);
  const lateError = /Error (writing trailer|closing file).*: (.*)/.exec(child.log);
  if (lateError) throw failure(lateError[2]);
}

/** Encodes one frame for each of the range, in `look`'s layout. */
export async function encode(
  encoding: Encoding,
  frames: AsyncIterable<Frame>,
  signal: AbortSignal,
): Promise<void> {
  const plan = planOf(encoding, await ffmpegDialect());
  const { format, settings, range, output, inputs, single, extras } = plan;
  const kind = format.muxer === 'image2' && !single ? 'folder' : 'file';

  await writeWhole({ ...output, kind, inputs }, async (partial) => {
    const feeder = extras?.feeder && new Child(ffmpegPath(), extras.feeder, { signal });
    const cwd = kind === 'folder' ? partial : undefined;
    const child = new Child(ffmpegPath(), encoderArguments(plan, partial), {
      signal,
      cwd,
      sideInput: feeder?.output,
    });
    child.output.resume();
    try {
      const count = await send(child, plan, frames);
      await finish(child, output.path);
      feeder?.output.resume();
      if (feeder) await finish(feeder, output.path);
      const expected = range.to - range.from;
      if (count !== expected) throw new Error(`The export got ${count} frames in place of ${expected}.`);
      if (kind === 'folder' && !(await holdsWholeFrames(partial, settings.format, count)))
        throw diskFull(output.path, child.log);
    } finally {
      await Promise.all([child.stop(), feeder?.stop()]);
    }
  });
}

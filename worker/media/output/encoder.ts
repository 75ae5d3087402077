import { Failure } from '../../../common/failure';
import type { FrameRange } from '../../../common/frames';
import type { ExportSettings } from '../../../common/settings';
import { frameBytes, type Frame } from '../../picture/frame';
import { NUT_INPUT, QUIET, valueOf } from '../ffmpeg/arguments';
import { Child } from '../ffmpeg/child';
import { nutFrameHeader, nutHeader } from '../ffmpeg/nut';
import { conversionFilter, rawTag } from '../ffmpeg/pixel-formats';
import { ffmpegDialect } from '../ffmpeg/version';
import { diskFull, named } from '../files';
import type { Look } from '../input/look';
import type { Timeline } from '../input/timeline';
import { place } from './canvas';
import { colourAfter, colourTagging } from './colour-tags';
import { writeWhole, type Output } from './destination';
import { FORMATS } from './formats';

/** More for ffmpeg to do than encode the pictures, which are its first input. */
export interface Extras {
  inputFlags: string[];
  outputFlags: string[];
  /** The seconds from the start of the file to its first frame. */
  lead: number;
}

export interface Encoding {
  look: Look;
  timeline: Timeline;
  range: FrameRange;
  settings: ExportSettings;
  output: Output;
  /** Files that must not be overwritten. */
  inputs: string[];
  extras?: Extras;
  /** A still format writes one file, not a folder. */
  single?: boolean;
}

/** Frames on their way to the encoder, so that the next is made while these are sent. */
const IN_FLIGHT = 3;

/** A steady clip gets a clock that counts its frames exactly, which undoes the rounding in the source's times. */
function clockOf({ timeline, range, extras }: Encoding): {
  perSecond: number;
  tickOf(frame: number): number;
} {
  const { times, rate, steady } = timeline;
  const perSecond = steady ? rate.num * Math.ceil(10_000 / rate.num) : 90_000;
  const elapsed = (frame: number): number =>
    steady ? (frame - range.from) / valueOf(rate) : times[frame] - times[range.from];
  const start = Math.round((extras?.lead ?? 0) * perSecond);
  return { perSecond, tickOf: (frame) => start + Math.round(elapsed(frame) * perSecond) };
}

async function encoderArguments(encoding: Encoding, piped: Look, partial: string): Promise<string[]> {
  const { settings, range, extras, single } = encoding;
  const format = FORMATS[settings.format];
  const layout = format.fit(piped.layout);
  const tagging = colourTagging(colourAfter(piped, layout), layout);
  const filters = [conversionFilter(piped.layout, layout, format.pixelFormat?.(layout)), tagging.filter];
  // Frames are written from inside their folder, so that no part of its path is taken for a pattern.
  const stills = single
    ? ['image2pipe', `file:${partial}`]
    : ['image2', '-start_number', `${range.from}`, `%07d.${settings.format}`];
  return [
    ...[...QUIET, '-y', ...NUT_INPUT, ...(extras?.inputFlags ?? ['-copyts'])],
    ...['-map', '0:0', '-filter:v', filters.join(','), ...tagging.flags],
    ...['-c:v', ...format.encoder({ ...piped, layout }, settings), ...(await ffmpegDialect()).everyFrame],
    ...['-enc_time_base:v', `1:${clockOf(encoding).perSecond}`],
    ...(format.muxer === 'mp4' || format.muxer === 'mov' ? ['-movflags', '+faststart+write_colr'] : []),
    ...(extras?.outputFlags ?? []),
    ...['-f', ...(format.muxer === 'image2' ? stills : [format.muxer, `file:${partial}`])],
  ];
}

/** Sends the header and each frame. Gives the number sent, which falls short if the encoder stops reading. */
async function send(
  child: Child,
  encoding: Encoding,
  piped: Look,
  frames: AsyncIterable<Frame>,
): Promise<number> {
  const { look, timeline, range } = encoding;
  const { perSecond, tickOf } = clockOf(encoding);
  const { layout, pixelAspect } = piped;
  const size = frameBytes(layout);
  void child.write(
    nutHeader({
      ...layout,
      tag: rawTag(layout),
      ticksPerSecond: perSecond,
      rate: timeline.rate,
      pixelAspect,
    }),
  );

  const ring: { canvas: Frame; sent?: Promise<boolean> }[] = [];
  let count = 0;
  for await (const frame of frames) {
    const slot = (ring[count % IN_FLIGHT] ??= { canvas: new Uint8Array(size) });
    if ((await slot.sent) === false) break;
    place(frame, look.layout, slot.canvas, layout);
    void child.write(nutFrameHeader(tickOf(range.from + count++), size));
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
  const { look, range, settings, output, inputs, single } = encoding;
  const format = FORMATS[settings.format];
  const { width, height } = format.fit(look.layout);
  const piped = { ...look, layout: { ...look.layout, width, height } };
  const kind = format.muxer === 'image2' && !single ? 'folder' : 'file';

  await writeWhole({ ...output, kind, inputs }, async (partial) => {
    const args = await encoderArguments(encoding, piped, partial);
    const child = new Child('ffmpeg', args, { signal, cwd: kind === 'folder' ? partial : undefined });
    child.output.resume();
    try {
      const count = await send(child, encoding, piped, frames);
      await finish(child, output.path);
      const expected = range.to - range.from;
      if (count !== expected) throw new Error(`The export got ${count} frames in place of ${expected}.`);
    } finally {
      await child.stop();
    }
  });
}

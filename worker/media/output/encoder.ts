import { Failure } from '../../../common/failure';
import type { FrameRange } from '../../../common/frames';
import type { ExportSettings } from '../../../common/settings';
import { frameBytes, type Frame } from '../../picture/frame';
import { nutInput, QUIET, valueOf } from '../ffmpeg/arguments';
import { Child } from '../ffmpeg/child';
import { nutFrameHeader, nutHeader } from '../ffmpeg/nut';
import { conversionFilter, rawTag } from '../ffmpeg/pixel-formats';
import { ffmpegPath } from '../ffmpeg/programs';
import { ffmpegDialect, type Dialect } from '../ffmpeg/version';
import { diskFull, named } from '../files';
import type { PictureFormat } from '../input/picture-format';
import type { VideoFile } from '../input/media';
import type { Timeline } from '../input/timeline';
import { place } from './canvas';
import { clockFor, type Clock } from './clock';
import { colourAfter, colourTagging } from './colour-tags';
import { writeWhole, type Output, type Written } from './destination';
import { extrasOf, soundStartOf, type Extras } from './extras';
import { FORMATS, type Format } from './formats';
import type { Conversion } from './share';
import { holdsWholeFrames } from './stills-check';

export interface Encoding {
  picture: PictureFormat;
  timeline: Timeline;
  range: FrameRange;
  settings: ExportSettings;
  output: Output;
  /** Where sound, subtitles and metadata come from. */
  file?: VideoFile;
  /** That of the first frame. */
  timecode?: string;
  /** In place of the least change that the format demands. */
  conversion?: Conversion;
  /** In place of the format's own name for the layout. */
  pixelFormat?: string;
  /** A still format writes one file, not a folder. */
  single?: boolean;
}

interface Plan extends Encoding {
  format: Format;
  dialect: Dialect;
  clock: Clock;
  extras?: Extras;
  conversion: Conversion;
}

/** Frames on their way to the encoder, so that the next is made while these are sent. */
const IN_FLIGHT = 3;

function leastConversion({ picture, pixelFormat }: Encoding, format: Format): Conversion {
  const layout = format.fit(picture.layout);
  const sent = { width: layout.width, height: layout.height };
  const filter = conversionFilter(
    { ...picture.layout, ...sent },
    layout,
    pixelFormat ?? format.pixelFormat?.(layout),
  );
  return { sent, layout, filters: [filter], colour: colourAfter(picture, layout) };
}

function planOf(encoding: Encoding, dialect: Dialect): Plan {
  const { timeline, range, settings, file } = encoding;
  const format = FORMATS[settings.format];
  const { muxer } = format;
  const conversion = encoding.conversion ?? leastConversion(encoding, format);
  const soundStart = file && soundStartOf(file, timeline);
  const clock = clockFor(timeline, range, { muxer, dialect, soundStart, cadence: conversion.cadence });
  const extras =
    file && extrasOf({ file, timeline, range }, clock, { muxer, share: settings.format === 'share' });
  return { ...encoding, format, dialect, clock, extras, conversion };
}

function encoderArguments(plan: Plan, partial: string): string[] {
  const { format, dialect, clock, picture, conversion, settings, range, extras, single, timecode } = plan;
  const { layout, colour, cadence } = conversion;
  const tagging = colourTagging(colour, layout);
  // An old ffmpeg adds a frame at the end of what it decimates.
  const stored = Math.ceil((range.to - range.from) * (cadence ? valueOf(cadence) : 1));
  const exact = cadence ? [`trim=end_frame=${stored}`] : [];
  // Frames are written from inside their folder, so that no part of its path is taken for a pattern.
  const stills = single
    ? ['image2pipe', `file:${partial}`]
    : ['image2', '-start_number', `${range.from}`, `%07d.${settings.format}`];
  return [
    ...[...QUIET, '-y', ...nutInput(0), ...(extras?.inputFlags ?? ['-copyts'])],
    ...[
      '-map',
      '0:0',
      '-filter:v',
      [...conversion.filters, ...exact, tagging.filter].join(','),
      ...tagging.flags,
    ],
    ...['-c:v', ...format.encoder({ ...picture, layout, crf: settings.crf, mayReorder: clock.mayReorder })],
    ...[...dialect.everyFrame, '-enc_time_base:v', `${clock.timeBase.num}:${clock.timeBase.den}`],
    ...(format.muxer === 'mp4' || format.muxer === 'mov' ? ['-movflags', '+faststart+write_colr'] : []),
    ...(extras?.outputFlags ?? []),
    ...(timecode ? ['-metadata', `timecode=${timecode}`, '-metadata:s:v:0', `timecode=${timecode}`] : []),
    ...['-f', ...(format.muxer === 'image2' ? stills : [format.muxer, `file:${partial}`])],
  ];
}

/** Sends the header and each frame. Gives the number sent, which falls short if the encoder stops reading. */
async function send(child: Child, plan: Plan, frames: AsyncIterable<Frame>): Promise<number> {
  const { picture, range, clock, conversion } = plan;
  const { pixelAspect } = picture;
  const layout = { ...picture.layout, ...conversion.sent };
  const size = frameBytes(layout);
  void child.write(nutHeader({ ...layout, ...clock, tag: rawTag(layout), pixelAspect }));

  const ring: { canvas: Frame; sent?: Promise<boolean> }[] = [];
  let count = 0;
  for await (const frame of frames) {
    const slot = (ring[count % IN_FLIGHT] ??= { canvas: new Uint8Array(size) });
    if ((await slot.sent) === false) break;
    place(frame, picture.layout, slot.canvas, layout);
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

const kindOf = ({ settings, single }: Encoding): 'file' | 'folder' =>
  FORMATS[settings.format].muxer === 'image2' && !single ? 'folder' : 'file';

/** Encodes one frame for each of the range, in the layout of its picture format, into the file or folder `partial`. */
export async function runEncoder(
  encoding: Encoding,
  frames: AsyncIterable<Frame>,
  partial: string,
  signal: AbortSignal,
): Promise<void> {
  const plan = planOf(encoding, await ffmpegDialect());
  const { settings, range, output, extras } = plan;
  const isFolder = kindOf(encoding) === 'folder';
  const feeder = extras?.feeder && new Child(ffmpegPath(), extras.feeder, { signal });
  const sounds = extras?.sounds.map((sound) => sound.open(signal)) ?? [];
  const child = new Child(ffmpegPath(), encoderArguments(plan, partial), {
    signal,
    cwd: isFolder ? partial : undefined,
    sideInputs: [...(feeder ? [feeder.output] : []), ...sounds],
  });
  child.output.resume();
  let soundFailure: unknown;
  for (const sound of sounds) {
    sound.on('error', (error) => {
      soundFailure ??= error;
      child.kill();
    });
  }
  try {
    const count = await send(child, plan, frames);
    await finish(child, output.path).catch((error) => Promise.reject(soundFailure ?? error));
    feeder?.output.resume();
    if (feeder) await finish(feeder, output.path);
    const expected = range.to - range.from;
    if (count !== expected) throw new Error(`The export got ${count} frames in place of ${expected}.`);
    if (isFolder && !(await holdsWholeFrames(partial, settings.format, count)))
      throw diskFull(output.path, child.log);
  } finally {
    for (const sound of sounds) sound.destroy();
    await Promise.all([child.stop(), feeder?.stop()]);
  }
}

/** Encodes to the output's own name. `inputs` are files that must not be overwritten. */
export function encode(
  encoding: Encoding & { inputs: string[] },
  frames: AsyncIterable<Frame>,
  signal: AbortSignal,
): Promise<Written> {
  const destination = { ...encoding.output, kind: kindOf(encoding), inputs: encoding.inputs };
  return writeWhole(destination, (partial) => runEncoder(encoding, frames, partial, signal));
}

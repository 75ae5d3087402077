// Exports to still pictures, which keep their source's headers and, on request, its names.
import { readFile, rename, writeFile } from 'node:fs/promises';
import { extname, join } from 'node:path';
import { Failure } from '../../../common/failure';
import type { FrameRange } from '../../../common/frames';
import { stillKindOf } from '../../../common/stills';
import { colourPlanes, type Frame } from '../../picture/frame';
import { valueOf } from '../ffmpeg/arguments';
import { planarFormat } from '../ffmpeg/pixel-formats';
import { named, readBytes } from '../files';
import { describe, kindOf, LABELLERS } from '../headers';
import type { Labels } from '../headers/description';
import { isBigEndian } from '../headers/dpx';
import { writeExr } from '../headers/exr';
import { codesOf, lightOfCode } from '../input/floats';
import type { Source } from '../input/source';
import { beatOf, dropsFrames, steadyTimeline } from '../input/timeline';
import { flush, writeWhole, type Written } from './destination';
import { runEncoder } from './encoder';
import type { ClipExport } from './export';
import { FORMATS } from './formats';
import { timecodeAt } from './timecode';

/** One picture to write. */
interface Slot {
  /** The frame that it shows. */
  frame: number;
  number: number;
}

/** Footage that is mostly pauses, such as a screen recording, is not a capture that dropped frames. */
const MOST_SLOTS_A_FRAME = 4;
/** DPX's code for BT.709. Other video is "user-defined", which claims nothing. */
const DPX_BT709 = 6;

/** A folder has no times, so a frame that a capture dropped needs a file to keep the rest in step. */
export function droppedFrames({ media: { timeline }, frameCount }: Source): number {
  const beats = beatOf(timeline, frameCount);
  return beats <= MOST_SLOTS_A_FRAME * frameCount && dropsFrames(timeline) ? beats - frameCount : 0;
}

function slotsOf(source: Source, { from, to }: FrameRange): Slot[] {
  const filled = droppedFrames(source) > 0;
  const numberOf = (frame: number): number => (filled ? beatOf(source.media.timeline, frame) : frame);
  const slots: Slot[] = [];
  for (let frame = from; frame < to; frame++) {
    for (let number = numberOf(frame); number < numberOf(frame + 1); number++) slots.push({ frame, number });
  }
  return slots;
}

const numbered = ({ number }: Slot, format: string): string => `${`${number}`.padStart(7, '0')}.${format}`;

function nameOf({ source, settings: { format, keepNames } }: ClipExport, slot: Slot): string {
  const own = keepNames && source.media.stills?.names[slot.frame];
  if (!own) return numbered(slot, format);
  return stillKindOf(own) === format ? own : `${own.slice(0, -extname(own).length)}.${format}`;
}

async function labelsFor({ source, settings }: ClipExport, { frame, number }: Slot): Promise<Labels> {
  const { media, info, layout, interpretation } = source;
  if (!media.stills) {
    const dpxTransfer = media.picture.colour.transfer === 'bt709' ? DPX_BT709 : 0;
    const frameRate = valueOf(media.timeline.rate);
    return { frameRate, dpxTransfer, timecode: timecodeAt(source, number / frameRate, frameRate) };
  }
  const { files } = media.stills;
  const original = await readBytes(files[frame]);
  const kind = kindOf(original);
  const description = kind ? describe(kind, original) : {};
  // A profile for grey or ink would misdescribe pixels that have become RGB.
  const space = description.icc?.toString('latin1', 16, 20);
  const icc = space === 'CMYK' || (space === 'GRAY' && layout.model !== 'grey') ? undefined : description.icc;
  const frameRate = interpretation.rate && info.frameRate;
  if (kind !== settings.format) return { ...description, icc, frameRate: frameRate ?? description.frameRate };
  let framesAfter = 0;
  while (files[frame - framesAfter - 1] === files[frame]) framesAfter++;
  return { original, icc, frameRate, framesAfter, turned: media.picture.turns.length > 0 };
}

/** Gives the frames whose headers are too damaged to keep. Their pixels are written all the same. */
async function relabel(
  job: ClipExport,
  slots: Slot[],
  pathOf: (slot: Slot) => string,
  signal: AbortSignal,
): Promise<Slot[]> {
  const { format } = job.settings;
  const unlabelled: Slot[] = [];
  if (format !== 'dpx' && !job.source.media.stills) return unlabelled;
  for (const slot of slots) {
    signal.throwIfAborted();
    try {
      const [written, labels] = await Promise.all([readFile(pathOf(slot)), labelsFor(job, slot)]);
      await writeFile(pathOf(slot), LABELLERS[format as keyof typeof LABELLERS](written, labels));
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      unlabelled.push(slot);
    }
  }
  return unlabelled;
}

/** A header that is kept decides the byte order of the pixels after it. */
async function dpxPixelFormat({ media }: Source): Promise<string | undefined> {
  if (media.codec !== 'dpx' || !media.stills) return undefined;
  const layout = FORMATS.dpx.fit(media.picture.layout);
  const order = isBigEndian(await readBytes(media.stills.files[0])) ? 'be' : 'le';
  return (FORMATS.dpx.pixelFormat?.(layout) ?? planarFormat(layout)).replace(/[bl]e$/, order);
}

async function encodeStills(
  job: ClipExport,
  slots: Slot[],
  frames: AsyncIterable<Frame>,
  target: { partial: string; single: boolean },
  signal: AbortSignal,
): Promise<void> {
  const { source, settings, output } = job;
  async function* repeated(): AsyncGenerator<Frame> {
    let [next, index] = [0, job.range.from];
    for await (const frame of frames) {
      for (; slots[next]?.frame === index; next++) yield frame;
      index++;
    }
  }
  const range = { from: slots[0].number, to: slots[0].number + slots.length };
  const timeline = steadyTimeline(range.to, source.media.timeline.rate);
  const pixelFormat = settings.format === 'dpx' ? await dpxPixelFormat(source) : undefined;
  const encoding = {
    picture: source.media.picture,
    timeline,
    range,
    settings,
    output,
    pixelFormat,
    single: target.single,
  };
  await runEncoder(encoding, repeated(), target.partial, signal);
}

/** A sample whose code the repair has not changed keeps its float, bit for bit. */
async function writeFloats(
  { source, range }: ClipExport,
  frames: AsyncIterable<Frame>,
  pathOf: (slot: Slot) => string,
  signal: AbortSignal,
): Promise<void> {
  const { layout, media, interpretation } = source;
  const { files = [], description, readFloats } = media.stills ?? {};
  if (!readFloats || !description?.floats) throw new Error('Only OpenEXR can be written as OpenEXR.');
  const colourSamples = colourPlanes(layout) * layout.width * layout.height;
  const originals = readFloats(range, signal)[Symbol.asyncIterator]();
  let frame = range.from;
  try {
    for await (const { buffer, byteOffset, byteLength } of frames) {
      const samples: Float32Array = (await originals.next()).value.slice();
      const [before, after] = [
        new Uint16Array(samples.length),
        new Uint16Array(buffer, byteOffset, byteLength / 2),
      ];
      codesOf(samples, colourSamples, before);
      for (let i = 0; i < colourSamples; i++) if (after[i] !== before[i]) samples[i] = lightOfCode(after[i]);
      const file = await writeExr(
        { ...layout, ...description.floats, samples },
        await readBytes(files[frame]),
        interpretation.rate,
      );
      await writeFile(pathOf({ frame, number: frame++ }), file);
    }
  } finally {
    await originals.return?.();
  }
}

export async function exportStills(
  job: ClipExport,
  frames: AsyncIterable<Frame>,
  signal: AbortSignal,
): Promise<Written> {
  const { source, range, settings, output, inputs = [] } = job;
  const count = range.to - range.from;
  const single = count === 1 && stillKindOf(output.path) === settings.format;
  if (settings.onePicture && !single) {
    const remedy = 'Name a folder, or choose one frame with --frames';
    throw new Failure(
      'bad-input',
      `${named(output.path)} can hold one frame, and there are ${count}. ${remedy}.`,
    );
  }
  const slots = slotsOf(source, range).slice(0, single ? 1 : undefined);
  const names = slots.map((slot) => nameOf(job, slot));
  if (new Set(names).size < names.length) {
    throw new Failure(
      'bad-input',
      `Two frames of ${named(source.path)} would get one name, so their names cannot be kept.`,
    );
  }

  let unlabelled: Slot[] = [];
  const destination = {
    ...output,
    kind: single ? ('file' as const) : ('folder' as const),
    names,
    inputs: [source.path, ...inputs],
  };
  const written = await writeWhole(destination, async (partial) => {
    const pathOf = (slot: Slot): string =>
      single ? partial : join(partial, numbered(slot, settings.format));
    if (settings.format === 'exr') await writeFloats(job, frames, pathOf, signal);
    else {
      await encodeStills(job, slots, frames, { partial, single }, signal);
      unlabelled = await relabel(job, slots, pathOf, signal);
    }
    for (const slot of slots) await flush(pathOf(slot));
    if (single || !settings.keepNames) return;
    // By way of other names, because one frame's old name may be another's number.
    for (const slot of slots) await rename(pathOf(slot), `${pathOf(slot)}~`);
    for (const [i, slot] of slots.entries()) await rename(`${pathOf(slot)}~`, join(partial, names[i]));
  });
  if (unlabelled.length > 0) {
    const first = named(source.media.stills?.names[unlabelled[0].frame] ?? source.path);
    written.warnings.push(
      `The metadata of ${unlabelled.length} of the frames could not be kept, first that of ${first}.`,
    );
  }
  return written;
}

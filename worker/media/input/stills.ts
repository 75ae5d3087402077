import { readdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { Failure } from '../../../common/failure';
import type { FrameRange } from '../../../common/frames';
import { rateNear, type Gaps } from '../../../common/interpretation';
import { MAX_FRAMES } from '../../../common/limits';
import { commonestStills, type StillKind } from '../../../common/stills';
import { frameBytes, type Frame } from '../../picture/frame';
import { nutInput } from '../ffmpeg/arguments';
import type { Child } from '../ffmpeg/child';
import { nutFrameHeader, nutHeader } from '../ffmpeg/nut';
import { ffmpegDialect, type Dialect } from '../ffmpeg/version';
import { formatSize, named, readBytes, readFailure } from '../files';
import { describe, kindOf } from '../headers';
import type { Description } from '../headers/description';
import { startDecoder } from './decoder';
import { floatMedia } from './floats';
import { checkSize, tooManyFrames } from './limits';
import { filtersTo, pictureFormatOf, type StoredFormat } from './picture-format';
import { numberingOf } from './numbering';
import { probeFirstFrames } from './probe';
import type { Media } from './media';
import { steadyTimeline } from './timeline';

// Stills reach ffmpeg as packets on a pipe. It never sees their names, so none can be taken for a pattern.

const FILM_RATE = 24;
const NUT_TAGS: Record<StillKind, string> = {
  png: 'MPNG',
  tiff: 'tiff',
  dpx: 'dpx ',
  exr: 'exr ',
  mjpeg: 'MJPG',
};

/** The pictures in a folder, in natural order: frame 9 comes before frame 10. */
export async function listStills(folder: string): Promise<string[]> {
  const entries = await readdir(folder).catch((error) => Promise.reject(readFailure(folder, error)));
  const frames = commonestStills(entries).sort();
  if (frames.length === 0) {
    throw new Failure(
      'unreadable',
      `The folder ${named(folder)} holds no PNG, TIFF, DPX, EXR or JPEG frames.`,
    );
  }
  if (frames.length > MAX_FRAMES) throw tooManyFrames(folder);
  return frames.sort(new Intl.Collator('en', { numeric: true }).compare).map((name) => join(folder, name));
}

/** The size is a placeholder: each picture states its own. One tick a second makes a frame's time its index. */
const headerFor = (kind: StillKind): Uint8Array =>
  nutHeader({ tag: NUT_TAGS[kind], width: 1, height: 1, ticksPerSecond: 1, rate: { num: 1, den: 1 } });

const broken = (file: string): Failure =>
  new Failure('unreadable', `${named(file)} is damaged, or is not the kind of picture that its name says.`);

async function probeStill(
  file: string,
  signal: AbortSignal,
): Promise<{ kind: StillKind; picture: StoredFormat; bytes: Buffer }> {
  const bytes = await readBytes(file);
  const kind = kindOf(bytes);
  if (!kind) throw broken(file);
  const nut = Buffer.concat([headerFor(kind), nutFrameHeader(0, bytes.length), bytes]);
  const [picture] = await probeFirstFrames({ input: { path: file }, nut, stream: 0, packets: 1 }, signal);
  if (!picture) throw broken(file);
  checkSize(file, picture);
  return { kind, bytes, picture: pictureFormatOf(picture, []) };
}

interface Stills {
  files: string[];
  kind: StillKind;
  picture: StoredFormat;
  dialect: Dialect;
}

/** Stops at a file that cannot be read. The reader then finds a frame missing, and asks why. */
async function feed(child: Child, { files, kind }: Stills, { from, to }: FrameRange): Promise<void> {
  void child.write(headerFor(kind));
  for (let index = from; index < to; index++) {
    const bytes = await readFile(files[index]).catch(() => undefined);
    if (!bytes?.length) break;
    void child.write(nutFrameHeader(index, bytes.length));
    if (!(await child.write(bytes))) break;
  }
  child.endInput();
}

async function whyMissing({ files, picture }: Stills, index: number, signal: AbortSignal): Promise<Failure> {
  const [size, expected] = [(await probeStill(files[index], signal)).picture.layout, picture.layout].map(
    formatSize,
  );
  if (size === expected) return broken(files[index]);
  return new Failure(
    'unreadable',
    `${named(files[index])} is ${size}, but ${named(files[0])} is ${expected}.`,
  );
}

/** Which pictures to decode, and the filters that make `frameSize` bytes of each. */
export interface Decoding {
  range: FrameRange;
  convert: string[];
  frameSize: number;
  background?: boolean;
}

async function* decodeStills(stills: Stills, decoding: Decoding, signal: AbortSignal): AsyncGenerator<Frame> {
  const { files, picture, dialect } = stills;
  const { range } = decoding;
  const [width, height] = picture.turns[0]?.startsWith('transpose') ? ['ih', 'iw'] : ['iw', 'ih'];
  // ffmpeg would quietly scale a picture of another size. This prints a time for it that no frame has.
  const fits = `eq(${width},${picture.layout.width})*eq(${height},${picture.layout.height})`;
  const choose = [`crop=w='if(${fits},iw,print(-1,8);iw)':h=ih:exact=1`];
  const decoder = await startDecoder(
    { ...decoding, path: files[0], dialect, input: nutInput(0), choose },
    signal,
  );
  void feed(decoder.child, stills, range);
  try {
    for (let index = range.from; index < range.to; index++) {
      const decoded = await decoder.next();
      if (decoded?.time !== index) throw await whyMissing(stills, index, signal);
      yield decoded.frame;
    }
  } finally {
    await decoder.child.stop();
  }
}

export async function openStills(
  present: string[],
  gaps: Gaps | undefined,
  signal: AbortSignal,
): Promise<Media> {
  const dialect = await ffmpegDialect();
  const numbering = numberingOf(present, gaps);
  const { files } = numbering;
  const { kind, picture, bytes } = await probeStill(files[0], signal);
  const warnings = [...numbering.warnings];
  let description: Description = {};
  try {
    description = describe(kind, bytes);
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    warnings.push(`${named(files[0])} is read without its metadata. ${error.message}`);
  }

  const decode = (decoding: Decoding, readSignal: AbortSignal): AsyncIterable<Frame> =>
    decodeStills({ files, kind, picture, dialect }, decoding, readSignal);
  const media: Media = {
    codec: kind,
    picture,
    timeline: steadyTimeline(files.length, rateNear(description.frameRate ?? FILM_RATE)),
    timecode: description.timecode,
    warnings,
    stills: { ...numbering, description },
    read: ({ layout, ...reading }, readSignal) =>
      decode({ ...reading, convert: filtersTo(layout, picture), frameSize: frameBytes(layout) }, readSignal),
  };
  return kind === 'exr' ? floatMedia(media, { ...numbering, description }, dialect, decode) : media;
}

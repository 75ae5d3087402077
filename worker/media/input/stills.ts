import { readdir, readFile } from 'node:fs/promises';
import { extname, join } from 'node:path';
import { Failure } from '../../../common/failure';
import type { FrameRange } from '../../../common/frames';
import { MAX_FRAMES } from '../../../common/limits';
import type { Frame } from '../../picture/frame';
import { nutInput } from '../ffmpeg/arguments';
import type { Child } from '../ffmpeg/child';
import { nutFrameHeader, nutHeader } from '../ffmpeg/nut';
import { ffmpegDialect, type Dialect } from '../ffmpeg/version';
import { formatSize, named, readFailure } from '../files';
import { startDecoder } from './decoder';
import { checkSize, tooManyFrames } from './limits';
import { filtersTo, lookOf, type StoredLook } from './look';
import { probeFirstFrames } from './probe';
import type { Reading, Reel } from './reel';
import { steadyTimeline } from './timeline';

// Stills reach ffmpeg as packets on a pipe. It never sees their names, so none can be taken for a pattern.

const FILM_RATE = { num: 24, den: 1 };

const KINDS = [
  { codec: 'png', tag: 'MPNG', extension: /^\.png$/i, magic: /^.PNG/ },
  { codec: 'tiff', tag: 'tiff', extension: /^\.tiff?$/i, magic: /^(II\*|MM.\*)/ },
  { codec: 'dpx', tag: 'dpx ', extension: /^\.dpx$/i, magic: /^(SDPX|XPDS)/ },
  { codec: 'mjpeg', tag: 'MJPG', extension: /^\.jpe?g$/i, magic: /^\xff\xd8/ },
];
type Kind = (typeof KINDS)[number];

const kindByName = (name: string): Kind | undefined =>
  KINDS.find(({ extension }) => extension.test(extname(name)));

export const isStill = (name: string): boolean => kindByName(name) !== undefined;

/** The pictures in a folder, in natural order: frame 9 comes before frame 10. */
export async function listStills(folder: string): Promise<string[]> {
  const entries = await readdir(folder).catch((error) => Promise.reject(readFailure(folder, error)));
  const names = entries.filter((name) => isStill(name) && !name.startsWith('.')).sort();
  // A stray preview or contact sheet of another kind is not a frame.
  const [frames] = KINDS.map((kind) => names.filter((name) => kindByName(name) === kind)).sort(
    (a, b) => b.length - a.length,
  );
  if (frames.length === 0) {
    throw new Failure('unreadable', `The folder ${named(folder)} holds no PNG, TIFF, DPX or JPEG frames.`);
  }
  if (frames.length > MAX_FRAMES) throw tooManyFrames(folder);
  return frames.sort(new Intl.Collator('en', { numeric: true }).compare).map((name) => join(folder, name));
}

const load = (file: string): Promise<Buffer> =>
  readFile(file).catch((error) => Promise.reject(readFailure(file, error)));

/** The size is a placeholder: each picture states its own. One tick a second makes a frame's time its index. */
const headerFor = ({ tag }: Kind): Uint8Array =>
  nutHeader({ tag, width: 1, height: 1, ticksPerSecond: 1, rate: { num: 1, den: 1 } });

const broken = (file: string): Failure =>
  new Failure('unreadable', `${named(file)} is damaged, or is not the kind of picture that its name says.`);

async function probeStill(file: string, signal: AbortSignal): Promise<{ kind: Kind; look: StoredLook }> {
  const bytes = await load(file);
  const kind = KINDS.find(({ magic }) => magic.test(bytes.toString('latin1', 0, 4)));
  if (!kind) throw broken(file);
  const nut = Buffer.concat([headerFor(kind), nutFrameHeader(0, bytes.length), bytes]);
  const [picture] = await probeFirstFrames({ path: file, nut, stream: 0, packets: 1 }, signal);
  if (!picture) throw broken(file);
  checkSize(file, picture);
  return { kind, look: lookOf(picture, []) };
}

interface Stills {
  files: string[];
  kind: Kind;
  look: StoredLook;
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

async function whyMissing({ files, look }: Stills, index: number, signal: AbortSignal): Promise<Failure> {
  const [size, expected] = [(await probeStill(files[index], signal)).look.layout, look.layout].map(
    formatSize,
  );
  if (size === expected) return broken(files[index]);
  return new Failure(
    'unreadable',
    `${named(files[index])} is ${size}, but ${named(files[0])} is ${expected}.`,
  );
}

async function* readStills(stills: Stills, reading: Reading, signal: AbortSignal): AsyncGenerator<Frame> {
  const { files, look, dialect } = stills;
  const { range, layout, background } = reading;
  const [width, height] = look.turns[0]?.startsWith('transpose') ? ['ih', 'iw'] : ['iw', 'ih'];
  // ffmpeg would quietly scale a picture of another size. This prints a time for it that no frame has.
  const fits = `eq(${width},${look.layout.width})*eq(${height},${look.layout.height})`;
  const choose = [`crop=w='if(${fits},iw,print(-1,8);iw)':h=ih:exact=1`];
  const convert = filtersTo(layout, look);
  const decoder = await startDecoder(
    { path: files[0], dialect, input: nutInput(0), choose, convert, layout, background },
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

export async function openStills(files: string[], signal: AbortSignal): Promise<Reel> {
  const dialect = await ffmpegDialect();
  const { kind, look } = await probeStill(files[0], signal);
  return {
    codec: kind.codec,
    look,
    timeline: steadyTimeline(files.length, FILM_RATE),
    read: (reading, readSignal) => readStills({ files, kind, look, dialect }, reading, readSignal),
  };
}

import { randomUUID } from 'node:crypto';
import { mkdir, rename, rm, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import { Failure } from '../../common/failure';
import type { FrameRange } from '../../common/frames';
import type { Size } from '../../common/geometry';
import { proxyShrink, SEGMENT_FRAMES, segmentPath } from '../../common/proxy';
import { ffmpegPath, type Source } from '../media';
import { QUIET } from '../media/ffmpeg/arguments';
import { Child } from '../media/ffmpeg/child';
import { smallPictures } from './thumbnails';

/** The end of one JPEG and the start of the next. */
const BOUNDARY = Buffer.from([0xff, 0xd9, 0xff, 0xd8]);

class SegmentEncoder {
  count = 0;
  private readonly child: Child;
  private readonly chunks: Buffer[] = [];

  constructor({ width, height }: Size, signal: AbortSignal) {
    const input = `-f rawvideo -pix_fmt rgba -s ${width}x${height} -i pipe:0`;
    const output = '-c:v mjpeg -huffman default -pix_fmt yuvj420p -q:v 7 -threads 1 -f image2pipe pipe:1';
    this.child = new Child(ffmpegPath(), [...QUIET, ...`${input} ${output}`.split(' ')], {
      signal,
      background: true,
    });
    this.child.output.on('data', (chunk: Buffer) => this.chunks.push(chunk));
  }

  async add(rgba: Uint8Array): Promise<void> {
    this.count++;
    await this.child.write(rgba);
  }

  /** Gives the bytes of the segment's file. */
  async finish(): Promise<Buffer> {
    const failure = (cause: string): Failure =>
      new Failure('ffmpeg-failed', `The proxy could not be made: ${cause}.`);
    this.child.endInput();
    await this.child.succeeded(failure);
    const jpegs = Buffer.concat(this.chunks);
    const starts = [0];
    for (let at = jpegs.indexOf(BOUNDARY); at >= 0; at = jpegs.indexOf(BOUNDARY, at + 2)) starts.push(at + 2);
    if (starts.length !== this.count) throw failure(`${starts.length} pictures came of ${this.count} frames`);
    const header = Buffer.alloc(4 * (this.count + 1));
    [...starts, jpegs.length].forEach((start, i) => header.writeUInt32LE(header.length + start, 4 * i));
    return Buffer.concat([header, jpegs]);
  }

  stop(): Promise<void> {
    return this.child.stop();
  }
}

async function writeWhole(path: string, bytes: Buffer): Promise<void> {
  const partial = `${path}.${randomUUID()}`;
  await mkdir(dirname(path), { recursive: true });
  await writeFile(partial, bytes)
    .then(() => rename(partial, path))
    .finally(() => rm(partial, { force: true }));
}

/** Writes the segments of a range that starts at one. They have the colours that the viewer gives the frames. */
export async function writeProxy(
  source: Source,
  range: FrameRange,
  stem: string,
  signal: AbortSignal,
): Promise<void> {
  const shrink = proxyShrink(source.layout);
  const size = {
    width: Math.ceil(source.layout.width / shrink),
    height: Math.ceil(source.layout.height / shrink),
  };
  let frame = range.from;
  let encoder: SegmentEncoder | undefined;
  try {
    for await (const render of smallPictures(source, range, size, signal)) {
      await (encoder ??= new SegmentEncoder(size, signal)).add(render().rgba);
      if (++frame < range.to && encoder.count < SEGMENT_FRAMES) continue;
      await writeWhole(segmentPath(stem, Math.floor((frame - 1) / SEGMENT_FRAMES)), await encoder.finish());
      encoder = undefined;
    }
  } finally {
    await encoder?.stop();
  }
}

// OpenEXR's header, and a writer of its ZIP scan lines. ffmpeg's own writer keeps no attribute of the source.
import { promisify } from 'node:util';
import { deflate } from 'node:zlib';
import type { Size } from '../../../common/geometry';
import { Bytes, words } from './bytes';
import { isFrameRate, type Description } from './description';
import { timecodeOf } from './dpx';
import { halfOfFloat } from './half';

type Attributes = Map<string, { type: string; value: Buffer }>;

const [HALF, FLOAT] = [1, 2];
const ZIP = { code: 3, lines: 16 };
/** What holds only of the way that the source was stored. */
const STORAGE = ['tiles', 'type', 'chunkCount', 'version', 'dwaCompressionLevel', 'preview', 'multiView'];

const reader = (buffer: Buffer = Buffer.alloc(0)): Bytes => new Bytes('OpenEXR', buffer, false);

function attributesOf(file: Buffer): Attributes {
  const bytes = reader(file);
  const attributes: Attributes = new Map();
  for (let at = 8, name; (name = bytes.name(at));) {
    const type = bytes.name((at += name.length + 1));
    const length = bytes.int32((at += type.length + 1));
    attributes.set(name, { type, value: bytes.slice(at + 4, length) });
    at += 4 + length;
  }
  return attributes;
}

function floatsOf(attributes: Attributes): Description['floats'] {
  const list = reader(attributes.get('channels')?.value);
  const types = new Map<string, number>();
  for (let at = 0, name; (name = list.name(at)); at += name.length + 17)
    types.set(name, list.int32(at + name.length + 1));
  const channels = ['GBRA', 'GBR', 'Y']
    .map((names) => [...names])
    .find((names) => names.every((name) => types.has(name)));
  const type = types.get(channels?.[0] ?? '');
  if (!channels || (type !== HALF && type !== FLOAT) || (channels.length === 1 && types.size > 1))
    return undefined;
  const [data, display] = ['dataWindow', 'displayWindow'].map((name) => reader(attributes.get(name)?.value));
  const overscan = [0, 4, 8, 12].some((at) => (at < 8 ? -1 : 1) * (data.int32(at) - display.int32(at)) > 0);
  return {
    channels,
    half: type === HALF,
    others: [...types.keys()].filter((name) => !channels.includes(name)),
    overscan,
  };
}

export function describeExr(file: Buffer): Description {
  const attributes = attributesOf(file);
  const [rate, time] = ['framesPerSecond', 'timeCode'].map((name) => attributes.get(name)?.value);
  const frameRate = rate ? reader(rate).int32(0) / reader(rate).uint(4, 4) : NaN;
  return {
    floats: floatsOf(attributes),
    frameRate: isFrameRate(frameRate) ? frameRate : undefined,
    timecode: time && timecodeOf(reader(time).uint(0, 4)),
    hasMore: true,
  };
}

/** ZIP compression splits the bytes of odd and even places, and deflates their differences. */
async function zipped(raw: Uint8Array): Promise<Uint8Array> {
  const split = new Uint8Array(raw.length);
  for (let i = 0, half = raw.length / 2; i < half; i++)
    [split[i], split[half + i]] = [raw[2 * i], raw[2 * i + 1]];
  for (let i = split.length - 1; i > 0; i--) split[i] += 128 - split[i - 1];
  const packed = await promisify(deflate)(split, { level: 4 });
  return packed.length < raw.length ? packed : raw;
}

export interface FloatPicture extends Size {
  /** One plane for each of `channels`. */
  samples: Float32Array;
  channels: string[];
  half: boolean;
}

/** A file of `picture` with the attributes of `original`, but for `rate` if that is given. */
export async function writeExr(
  picture: FloatPicture,
  original: Buffer,
  rate?: { num: number; den: number },
): Promise<Buffer> {
  const { width, height, samples, channels, half } = picture;
  const attributes = attributesOf(original);
  const window = reader(attributes.get('displayWindow')?.value);
  const names = [...channels].sort();
  const list = names.flatMap((name) => [Buffer.from(`${name}\0`), words('LE', half ? HALF : FLOAT, 0, 1, 1)]);
  for (const name of STORAGE) attributes.delete(name);
  attributes
    .set('channels', { type: 'chlist', value: Buffer.concat([...list, Buffer.of(0)]) })
    .set('compression', { type: 'compression', value: Buffer.of(ZIP.code) })
    .set('dataWindow', { type: 'box2i', value: window.slice(0, 16) })
    .set('lineOrder', { type: 'lineOrder', value: Buffer.of(0) });
  if (rate) attributes.set('framesPerSecond', { type: 'rational', value: words('LE', rate.num, rate.den) });
  const longNames = reader(original).uint(4, 4) & 0x400;
  const header = Buffer.concat([
    original.subarray(0, 4),
    words('LE', 2 | longNames),
    ...[...attributes].flatMap(([name, { type, value }]) => [
      Buffer.from(`${name}\0${type}\0`, 'latin1'),
      words('LE', value.length),
      value,
    ]),
    Buffer.of(0),
  ]);

  const bits = new Uint32Array(samples.buffer, samples.byteOffset, samples.length);
  const stored = half ? new Uint16Array(bits.length).map((_, i) => halfOfFloat(bits[i])) : bits;
  const blocks = await Promise.all(
    Array.from({ length: Math.ceil(height / ZIP.lines) }, async (_, block) => {
      const top = block * ZIP.lines;
      const rows = Array.from({ length: Math.min(ZIP.lines, height - top) * names.length }, (_, i) => {
        const row = channels.indexOf(names[i % names.length]) * height + top + Math.floor(i / names.length);
        const { buffer, byteOffset, byteLength } = stored.subarray(row * width, (row + 1) * width);
        return new Uint8Array(buffer, byteOffset, byteLength);
      });
      const data = await zipped(Buffer.concat(rows));
      return Buffer.concat([words('LE', window.int32(4) + top, data.length), data]);
    }),
  );
  let end = header.length + 8 * blocks.length;
  const offsets = blocks.map(({ length }) => words('LE', (end += length) - length, 0));
  return Buffer.concat([header, ...offsets, ...blocks]);
}

// A writer for the NUT container: one video stream, every packet a key frame.
// A raw pipe has no timestamps, and no other simple container has exact ones.
import type { Size } from '../../../common/geometry';
import type { Ratio } from './arguments';

export interface NutStream extends Size {
  /** Four bytes that name the codec, or the pixel format of raw video. */
  tag: string;
  ticksPerSecond: number;
  rate: Ratio;
  pixelAspect?: Ratio;
}

const START = {
  main: '4e4d7a561f5f04ad',
  stream: '4e5311405bf2f9db',
  info: '4e49ab68b596ba78',
  syncpoint: '4e4be4adeeca4569',
};
const FRAME_FLAGS = { key: 1, codedTime: 8, codedSize: 32, checksum: 64 };
const SHORT_TIME_BITS = 7;

function unsigned(value: number): number[] {
  const bytes = [value % 128];
  while ((value = Math.floor(value / 128)) > 0) bytes.unshift(128 + (value % 128));
  return bytes;
}

const signed = (value: number): number[] => unsigned(value > 0 ? 2 * value - 1 : -2 * value);
const string = (text: string): number[] => [...unsigned(text.length), ...Buffer.from(text, 'latin1')];
const fields = (values: Record<string, number>): number[] => Object.values(values).flatMap(unsigned);

function withChecksum(bytes: number[]): number[] {
  let crc = 0;
  for (const byte of bytes) {
    crc ^= byte << 24;
    for (let bit = 0; bit < 8; bit++) crc = (crc << 1) ^ (crc < 0 ? 0x04c11db7 : 0);
  }
  return [...bytes, ...[24, 16, 8, 0].map((shift) => (crc >>> shift) & 255)];
}

function section(kind: keyof typeof START, body: number[]): number[] {
  return [...Buffer.from(START[kind], 'hex'), ...unsigned(body.length + 4), ...withChecksum(body)];
}

export function nutHeader({ tag, width, height, ticksPerSecond, rate, pixelAspect }: NutStream): Uint8Array {
  const flags = Object.values(FRAME_FLAGS).reduce((all, flag) => all | flag);
  const main = [
    ...fields({ version: 3, streams: 1, maxDistance: 65536, timeBases: 1, num: 1, den: ticksPerSecond }),
    // One row fills the table of frame codes: each frame spells out its own time and size.
    ...fields({ flags, fields: 6, timeStep: 0, sizeStep: 1, stream: 0, size: 0, reserved: 0, codes: 255 }),
    ...fields({ elisionHeaders: 0 }),
  ];
  const stream = [
    ...fields({ id: 0, videoClass: 0 }),
    ...string(tag),
    ...fields({ timeBase: 0, SHORT_TIME_BITS, maxTimeStep: ticksPerSecond, delay: 0, flags: 0, extra: 0 }),
    ...fields({ width, height, num: pixelAspect?.num ?? 0, den: pixelAspect?.den ?? 0, colourSpace: 0 }),
  ];
  const info = [
    ...fields({ streamPlusOne: 1, chapter: 0, chapterStart: 0, chapterLength: 0, entries: 1 }),
    ...string('r_frame_rate'),
    ...signed(-1),
    ...string(`${rate.num}/${rate.den}`),
  ];
  return Uint8Array.from([
    ...Buffer.from('nut/multimedia container\0'),
    ...section('main', main),
    ...section('stream', stream),
    ...section('info', info),
  ]);
}

/** What goes before a packet of `size` bytes that is shown at `tick`. */
export function nutFrameHeader(tick: number, size: number): Uint8Array {
  return Uint8Array.from([
    ...section('syncpoint', fields({ tick, backPointer: 0 })),
    ...withChecksum(fields({ code: 0, time: tick + 2 ** SHORT_TIME_BITS, size })),
  ]);
}

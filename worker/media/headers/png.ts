// The chunks of a PNG file.
import { deflateSync, inflateSync } from 'node:zlib';
import type { Picture } from '../../../common/pictures';
import { Bytes, words } from './bytes';
import type { Description, Labels } from './description';

interface Chunk {
  type: string;
  data: Buffer;
  /** With its length, type and checksum. */
  whole: Buffer;
}

const SIGNATURE = Buffer.from('89504e470d0a1a0a', 'hex');
const COLOUR = /^(iCCP|sRGB|gAMA|cHRM|cICP|mDC[Vv]|cLL[Ii])$/;
const NOTES = /^(tEXt|zTXt|iTXt|eXIf)$/;
const INCHES_A_METRE = 1 / 0.0254;
const LARGEST_PROFILE = 2 ** 24;

function chunksOf(file: Buffer): Chunk[] {
  const bytes = new Bytes('PNG', file, true);
  const chunks: Chunk[] = [];
  for (let at = SIGNATURE.length; at < file.length && chunks.at(-1)?.type !== 'IEND';) {
    const whole = bytes.slice(at, bytes.uint(at, 4) + 12);
    chunks.push({ type: bytes.text(at + 4, 4), data: whole.subarray(8, -4), whole });
    at += whole.length;
  }
  return chunks;
}

function chunk(type: string, data: Buffer): Chunk {
  const body = Buffer.concat([Buffer.from(type, 'latin1'), data]);
  let crc = -1;
  for (const byte of body) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
  }
  return { type, data, whole: Buffer.concat([words('BE', data.length), body, words('BE', ~crc)]) };
}

function profileIn(data: Buffer): Buffer {
  try {
    return inflateSync(data.subarray(data.indexOf(0) + 2), { maxOutputLength: LARGEST_PROFILE });
  } catch {
    throw new Bytes('PNG', data, true).damaged('its colour profile cannot be unpacked');
  }
}

export function describePng(file: Buffer): Description {
  const chunks = chunksOf(file);
  const [profile, size] = ['iCCP', 'pHYs'].map((name) => chunks.find(({ type }) => type === name)?.data);
  const inMetres = size?.length === 9 && size[8] === 1;
  const [x, y] = [0, 4].map((at) => (inMetres ? Math.round(size.readUInt32BE(at) / INCHES_A_METRE) : 0));
  return {
    icc: profile && profileIn(profile),
    resolution: x > 0 && y > 0 && x + y < 1e6 ? [x, y] : undefined,
    hasMore: chunks.some(({ type }) => NOTES.test(type)),
  };
}

export function labelPng(written: Buffer, { original, icc, resolution, turned }: Labels): Buffer {
  const [head, ...rest] = chunksOf(written);
  const added = (original ? chunksOf(original) : []).filter(({ type }) => {
    if (type === 'iCCP' || type === 'eXIf') return type === 'iCCP' ? icc : !turned;
    return COLOUR.test(type) || NOTES.test(type) || type === 'pHYs';
  });
  if (!original && icc)
    added.push(chunk('iCCP', Buffer.concat([Buffer.from('ICC profile\0\0'), deflateSync(icc)])));
  if (!original && resolution) {
    const dots = words('BE', ...resolution.map((each) => Math.round(each * INCHES_A_METRE)));
    added.push(chunk('pHYs', Buffer.concat([dots, Buffer.of(1)])));
  }
  const superseded = ({ type }: Chunk): boolean =>
    COLOUR.test(type) ? Boolean(original ?? icc) : added.some((other) => other.type === type);
  const chunks = [head, ...added, ...rest.filter((each) => !superseded(each))];
  return Buffer.concat([SIGNATURE, ...chunks.map(({ whole }) => whole)]);
}

/** A small picture as an RGB file, of every `step`th pixel. */
export function writePng({ width, height, rgba }: Picture, step = 1): Buffer {
  const [columns, rows] = [Math.ceil(width / step), Math.ceil(height / step)];
  // Each row starts with its filter, which is none.
  const stride = 1 + 3 * columns;
  const lines = Buffer.alloc(stride * rows);
  for (let y = 0; y < rows; y++) {
    for (let x = 0; x < columns; x++) {
      const from = 4 * step * (y * width + x);
      lines.set(rgba.subarray(from, from + 3), y * stride + 1 + 3 * x);
    }
  }
  const chunks = [
    chunk('IHDR', Buffer.concat([words('BE', columns, rows), Buffer.of(8, 2, 0, 0, 0)])),
    chunk('IDAT', deflateSync(lines)),
    chunk('IEND', Buffer.alloc(0)),
  ];
  return Buffer.concat([SIGNATURE, ...chunks.map(({ whole }) => whole)]);
}

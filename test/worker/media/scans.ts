// Folders of frames as scanners write them.
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ffmpeg, pattern } from '../../support/media';

export const ICC = Buffer.from(`${'\0'.repeat(16)}RGB XYZ ${'a scanner profile '.repeat(9)}`);

export function folderOf(
  folder: string,
  name: string,
  flags: string,
  edit: (bytes: Buffer, frame: number) => Buffer = (bytes) => bytes,
) {
  mkdirSync(folder);
  ffmpeg(`${flags} $`, join(folder, name));
  readdirSync(folder).forEach((file, i) =>
    writeFileSync(join(folder, file), edit(readFileSync(join(folder, file)), i)),
  );
  return folder;
}

/** Printing density at 18 frames a second from 01:20:00:00, with a scanner's name and user data. */
export const dpxScan = (folder: string, pixels = 'gbrp10be', frames = 7) =>
  folderOf(
    folder,
    'reel1.%07d.dpx',
    `${pattern(frames, '34x16')} -pix_fmt ${pixels} -start_number 86400`,
    (bytes, frame) => {
      const order = bytes[0] === 0x53 ? 'BE' : 'LE';
      const header = Buffer.concat([
        bytes.subarray(0, 1664),
        Buffer.alloc(384, 0xff),
        Buffer.from('user data 012345'),
      ]);
      const words = {
        4: header.length,
        16: bytes.length + 400,
        808: header.length,
        1712: 86400 + frame,
        1920: 0x01200000 + frame,
      };
      for (const [at, value] of Object.entries(words)) header[`writeUInt32${order}`](value, Number(at));
      header[`writeFloat${order}`](18, 1724);
      header.fill(1, 801, 803).write('A scanner', 1556);
      return Buffer.concat([header, bytes.subarray(1664)]);
    },
  );

/** An uncompressed big-endian TIFF of 2400 dpi, with a profile, an artist and an Exif directory. */
export function tiffOf(pixels: Buffer, width: number, height: number) {
  const numbers = (size, ...values) =>
    Buffer.concat(values.map((value) => Buffer.from(value.toString(16).padStart(2 * size, '0'), 'hex')));
  const exif = Buffer.concat([numbers(2, 1, 34855, 3), numbers(4, 1), numbers(2, 200, 0), numbers(4, 0)]);
  const tags: [number, number, Buffer][] = [
    [256, 3, numbers(2, width)],
    [257, 3, numbers(2, height)],
    [258, 3, numbers(2, 8, 8, 8)],
    [262, 3, numbers(2, 2)],
    [273, 4, numbers(4, 8 + exif.length)],
    [277, 3, numbers(2, 3)],
    [278, 3, numbers(2, height)],
    [279, 4, numbers(4, pixels.length)],
    [282, 5, numbers(4, 2400, 1)],
    [283, 5, numbers(4, 2400, 1)],
    [315, 2, Buffer.from('An archive \0')],
    [34665, 4, numbers(4, 8)],
    [34675, 7, ICC],
  ];
  let body = Buffer.concat([Buffer.from('MM\0*\0\0\0\0'), exif, pixels]);
  const entries = tags.map(([tag, type, data]) => {
    const value = data.length > 4 ? numbers(4, body.length) : Buffer.concat([data], 4);
    if (data.length > 4) body = Buffer.concat([body, data]);
    return Buffer.concat([
      numbers(2, tag, type),
      numbers(4, data.length / ({ 3: 2, 4: 4, 5: 8 }[type] ?? 1)),
      value,
    ]);
  });
  body.writeUInt32BE(body.length, 4);
  return Buffer.concat([body, numbers(2, tags.length), ...entries, numbers(4, 0)]);
}

export const tiffScan = (folder: string) =>
  folderOf(
    folder,
    'scan_%d.tif',
    `${pattern(3, '32x16')} -pix_fmt rgb24 -c:v rawvideo -f image2 -start_number 1001`,
    (bytes) => tiffOf(bytes, 32, 16),
  );

/** An uncompressed OpenEXR file of 8 × 20 pixels. `samples` holds the rows of each channel in turn. */
export function exrOf(samples: Float32Array | Uint16Array, channels = 'BGR') {
  const words = (...values) => Buffer.from(Int32Array.from(values).buffer);
  const attribute = (name, type, value) =>
    Buffer.concat([Buffer.from(`${name}\0${type}\0`), words(value.length), value]);
  const list = [...channels].flatMap((name) => [
    Buffer.from(`${name}\0`),
    words(samples.BYTES_PER_ELEMENT / 2, 0, 1, 1),
  ]);
  const header = Buffer.concat([
    words(20000630, 2),
    attribute('channels', 'chlist', Buffer.concat([...list, Buffer.of(0)])),
    attribute('compression', 'compression', Buffer.of(0)),
    attribute('dataWindow', 'box2i', words(0, 0, 7, 19)),
    attribute('displayWindow', 'box2i', words(0, 0, 7, 19)),
    attribute('lineOrder', 'lineOrder', Buffer.of(0)),
    attribute('framesPerSecond', 'rational', words(18, 1)),
    attribute('owner', 'string', Buffer.from('An archive')),
    Buffer.of(0),
  ]);
  const line = samples.byteLength / 20;
  const lines = Array.from({ length: 20 }, (_, y) =>
    Buffer.concat([words(y, line), Buffer.from(samples.buffer, y * line, line)]),
  );
  return Buffer.concat([
    header,
    ...lines.map((_, y) => words(header.length + 160 + y * (line + 8), 0)),
    ...lines,
  ]);
}

// The tags of a TIFF 6.0 file.
import { Bytes, words } from './bytes';
import type { Description, Labels } from './description';

const TAG = { orientation: 274, xResolution: 282, yResolution: 283, unit: 296, software: 305, icc: 34675 };
const TYPE = { short: 3, rational: 5, undefined: 7 };
/** By type: the bytes of a value, and of each number in it. */
const VALUE_BYTES = [0, 1, 1, 2, 4, 8, 1, 1, 2, 4, 8, 4, 8, 4];
const NUMBER_BYTES = [0, 1, 1, 2, 4, 4, 1, 1, 2, 4, 4, 4, 8, 4];
/** Tags that say what the picture is, by whom and of what colours, and nothing of how it is stored. */
const DESCRIPTIVE = new Set([
  ...[269, 270, 271, 272, 274, 282, 283, 285, 286, 287, 296, 297, 305, 306, 315, 316, 318, 319],
  ...[700, 33432, 33723, 34377, 34675],
]);
/** Exif and GPS have directories of their own. Interoperability, inside Exif, points to one more. */
const DIRECTORIES = new Set([34665, 34853]);
const INTEROPERABILITY = 40965;
const PER_INCH = [undefined, undefined, 1, 2.54];

/** A tag's values, little-endian. */
interface Entry {
  type: number;
  data: Buffer;
  directory?: Directory;
}
type Directory = Map<number, Entry>;

function directoryAt(bytes: Bytes, start: number, wanted: (tag: number) => boolean): Directory {
  const directory: Directory = new Map();
  // Tags that share their values could otherwise claim the file many times over.
  let room = bytes.buffer.length;
  for (let i = 0, count = bytes.uint(start, 2); i < count; i++) {
    const at = start + 2 + 12 * i;
    const [tag, type] = [bytes.uint(at, 2), bytes.uint(at + 2, 2)];
    if (!VALUE_BYTES[type] || !wanted(tag)) continue;
    const length = VALUE_BYTES[type] * bytes.uint(at + 4, 4);
    if ((room -= length) < 0) throw bytes.damaged('its tags are larger than the file');
    const data = Buffer.from(bytes.slice(length > 4 ? bytes.uint(at + 8, 4) : at + 8, length));
    const size = NUMBER_BYTES[type];
    if (bytes.bigEndian && size > 1) data[size === 2 ? 'swap16' : size === 4 ? 'swap32' : 'swap64']();
    directory.set(tag, { type, data });
  }
  return directory;
}

function tagsOf(file: Buffer, wanted: (tag: number) => boolean): Directory {
  const bytes = new Bytes('TIFF', file, file[0] === 'M'.charCodeAt(0));
  const tags = directoryAt(bytes, bytes.uint(4, 4), (tag) => wanted(tag) || DIRECTORIES.has(tag));
  for (const [tag, entry] of tags) {
    if (!DIRECTORIES.has(tag)) continue;
    if (entry.data.length !== 4) throw bytes.damaged('its Exif tags cannot be found');
    entry.directory = directoryAt(bytes, entry.data.readUInt32LE(), (inner) => inner !== INTEROPERABILITY);
  }
  return tags;
}

export function describeTiff(file: Buffer): Description {
  const tags = tagsOf(file, (tag) => DESCRIPTIVE.has(tag));
  const scale = PER_INCH[tags.get(TAG.unit)?.data[0] ?? 2] ?? NaN;
  const [x, y] = [TAG.xResolution, TAG.yResolution].map((tag) => {
    const data = tags.get(tag)?.data;
    return data?.length === 8 ? (scale * data.readUInt32LE()) / data.readUInt32LE(4) : NaN;
  });
  return {
    icc: tags.get(TAG.icc)?.data,
    resolution: x > 0 && y > 0 && x + y < 1e6 ? [x, y] : undefined,
    hasMore: [...tags.keys()].some((tag) => !Object.values(TAG).includes(tag)),
  };
}

/** A directory, followed by its values, as they lie from byte `start` on. */
function directoryBytes(directory: Directory, start: number): Buffer {
  const table = Buffer.alloc(2 + 12 * directory.size + 4);
  table.writeUInt16LE(directory.size);
  const parts: Buffer[] = [table];
  let end = start + table.length;
  [...directory]
    .sort(([a], [b]) => a - b)
    .forEach(([tag, { type, data, directory: inner }], i) => {
      const value = inner ? directoryBytes(inner, end) : data;
      const entry = words(
        'LE',
        tag | (type << 16),
        data.length / VALUE_BYTES[type],
        value.length > 4 ? end : 0,
      );
      if (value.length <= 4) value.copy(entry, 8);
      else parts.push(value, Buffer.alloc(value.length % 2));
      if (value.length > 4) end += value.length + (value.length % 2);
      entry.copy(table, 2 + 12 * i);
    });
  return Buffer.concat(parts);
}

/** Gives a little-endian file a new directory at its end. Its strips stay where they are. */
export function labelTiff(written: Buffer, { original, icc, resolution, turned }: Labels): Buffer {
  const tags = tagsOf(written, () => true);
  if (original)
    for (const [tag, entry] of tagsOf(original, (each) => DESCRIPTIVE.has(each))) tags.set(tag, entry);
  else if (resolution) {
    const rational = (dots: number): Entry => ({
      type: TYPE.rational,
      data: words('LE', Math.round(100 * dots), 100),
    });
    tags.set(TAG.xResolution, rational(resolution[0])).set(TAG.yResolution, rational(resolution[1]));
    tags.set(TAG.unit, { type: TYPE.short, data: Buffer.of(2, 0) });
  }
  if (icc) tags.set(TAG.icc, { type: TYPE.undefined, data: icc });
  else tags.delete(TAG.icc);
  if (turned) tags.delete(TAG.orientation);
  const padding = Buffer.alloc(written.length % 2);
  const start = written.length + padding.length;
  return Buffer.concat([
    written.subarray(0, 4),
    words('LE', start),
    written.subarray(8),
    padding,
    directoryBytes(tags, start),
  ]);
}

// The clean aperture (`clap`) of a QuickTime or mp4 file, ISO/IEC 14496-12.
import type { Box, Size } from '../../../common/geometry';
import { withBytes, type ReadAt } from './bytes';

/** The way to it, with the bytes of each box that come before its children. Any sample entry will do. */
const WAY: [string | undefined, number][] = [
  ['moov', 0],
  ['trak', 0],
  ['mdia', 0],
  ['minf', 0],
  ['stbl', 0],
  ['stsd', 8],
  [undefined, 78],
  ['clap', 0],
];
/** A fragmented file has boxes without number, but its header comes first. */
const MOST_SIBLINGS = 256;

async function find(read: ReadAt, from: number, to: number, depth: number): Promise<Buffer | undefined> {
  const [type, skipped] = WAY[depth];
  for (let at = from, count = 0; at + 8 <= to && count < MOST_SIBLINGS; count++) {
    const head = await read(at, 16);
    if (head.length < 16) break;
    const short = head.readUInt32BE();
    const [size, body] = short === 1 ? [Number(head.readBigUInt64BE(8)), at + 16] : [short, at + 8];
    if (size < 8 || !Number.isSafeInteger(at + size)) break;
    if (!type || head.toString('latin1', 4, 8) === type) {
      const found = await (type === 'clap'
        ? read(body, 32)
        : find(read, body + skipped, Math.min(to, at + size), depth + 1));
      if (found) return found;
    }
    at += size;
  }
  return undefined;
}

/** Nothing if the file has none, or one that makes no sense or hides nothing. */
export async function cleanApertureOf(path: string, size: Size): Promise<Box | undefined> {
  const clap = await withBytes(path, (read) => find(read, 0, Infinity, 0));
  if (clap?.length !== 32) return undefined;
  const [across, down, right, lower] = [0, 8, 16, 24].map(
    (at) => clap.readInt32BE(at) / clap.readInt32BE(at + 4),
  );
  const [width, height] = [across, down].map(Math.round);
  const [x, y] = [(size.width - width) / 2 + right, (size.height - height) / 2 + lower].map(Math.floor);
  const fits =
    width > 0 && height > 0 && x >= 0 && y >= 0 && x + width <= size.width && y + height <= size.height;
  return fits && width * height < size.width * size.height ? { x, y, width, height } : undefined;
}

import { createHash } from 'node:crypto';
import type { Stats } from 'node:fs';
import { access, constants, stat } from 'node:fs/promises';
import { readFailure } from '../files';
import { withBytes } from '../headers/bytes';
import { remembered } from '../memory';

const STATS_AT_ONCE = 256;
/** Footage of more bytes than this is known by samples of them. */
const READ_WHOLE = 16 * 2 ** 20;
const SAMPLES = { count: 64, bytes: 2 ** 16 };

export async function inspect(path: string): Promise<Stats> {
  try {
    await access(path, constants.R_OK);
    return await stat(path);
  } catch (error) {
    throw readFailure(path, error);
  }
}

const stampOf = ({ size, mtimeMs, ino }: Stats): string => `${size} ${mtimeMs} ${ino}\n`;

/** A cheap sign of change. For a folder it sees frames added, removed or replaced, but not one edited in place. */
export const changeMark = async (path: string): Promise<string> => stampOf(await inspect(path));

export const digestOf = (text: string): string =>
  createHash('sha256').update(text).digest('hex').slice(0, 32);

/** Some files as the disk lists them. `stamp` changes whenever one is written or copied. */
export interface Listing {
  files: string[];
  sizes: number[];
  stamp: string;
}

export async function listingOf(files: string[]): Promise<Listing> {
  const hash = createHash('sha256');
  const sizes: number[] = [];
  for (let from = 0; from < files.length; from += STATS_AT_ONCE) {
    for (const stats of await Promise.all(files.slice(from, from + STATS_AT_ONCE).map(inspect))) {
      hash.update(stampOf(stats));
      sizes.push(stats.size);
    }
  }
  return { files, sizes, stamp: hash.digest('hex') };
}

/** Names footage by what it holds, so that a copy of it has the same name. */
export async function fingerprintOf({ files, sizes, stamp }: Listing): Promise<string> {
  const hash = createHash('sha256').update(sizes.join());
  const total = sizes.reduce((sum, size) => sum + size, 0);
  const isSampled = total > READ_WHOLE;
  const placeOf = (sample: number): number =>
    Math.floor((sample * (total - SAMPLES.bytes)) / (SAMPLES.count - 1));
  let [start, sample] = [0, 0];
  for (const [i, file] of files.entries()) {
    const places: number[] = isSampled ? [] : [0];
    while (isSampled && sample < SAMPLES.count && placeOf(sample) < start + sizes[i])
      places.push(placeOf(sample++) - start);
    start += sizes[i];
    if (places.length === 0) continue;
    await withBytes(file, async (read) => {
      for (const place of places) hash.update(await read(place, isSampled ? SAMPLES.bytes : sizes[i]));
    });
  }
  const content = hash.digest('hex');
  if (!isSampled) return content;
  // Samples would miss one retouched frame. So footage that is written again where it was seen before is new.
  const seen = await remembered(['stamp', files[0], content], async () => stamp);
  return seen === stamp ? content : content + stamp;
}

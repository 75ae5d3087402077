import { createHash } from 'node:crypto';
import { closeSync, openSync, readdirSync, readSync, statSync, type Stats } from 'node:fs';
import { dirname, join, relative, resolve, sep } from 'node:path';
import { commonestStills } from '../../common/stills';
import type { StoredClip } from './clip-table';

const HEAD_BYTES = 65_536;
const FRAME_NAME = /^[^.].*\.(png|tiff?|dpx|jpe?g|bmp)$/i;

/** A source is checked before each frame is fetched, so an untouched one must cost no more than a `stat`. */
const known = new Map<string, { stamp: string; fingerprint: string }>();

function readFingerprint(path: string, stats: Stats): string {
  if (stats.isDirectory()) {
    const names = readdirSync(path);
    // Stored fingerprints count no OpenEXR files beside others.
    return `frames:${names.filter((name) => FRAME_NAME.test(name)).length || commonestStills(names).length}`;
  }
  const head = Buffer.alloc(Math.min(HEAD_BYTES, stats.size));
  const file = openSync(path, 'r');
  try {
    readSync(file, head);
  } finally {
    closeSync(file);
  }
  return `${stats.size}:${createHash('sha256').update(head).digest('hex').slice(0, 32)}`;
}

/** Tells one clip from another at little cost, and survives copying. Null if the source cannot be read. */
export function fingerprintOf(path: string): string | null {
  try {
    const stats = statSync(path);
    if (!stats.isFile() && !stats.isDirectory()) return null;
    const stamp = [stats.ino, stats.size, stats.ctimeMs].join();
    let entry = known.get(path);
    if (entry?.stamp !== stamp)
      known.set(path, (entry = { stamp, fingerprint: readFingerprint(path, stats) }));
    return entry.fingerprint;
  } catch {
    return null;
  }
}

export function locationOf(source: string, projectPath: string): Pick<StoredClip, 'path' | 'relativePath'> {
  return { path: source, relativePath: relative(dirname(projectPath), source).replaceAll(sep, '/') };
}

/** Where the clip's footage is now: at its path, where it lay as seen from the project, or in `alsoIn`. */
export function findSource(
  clip: Pick<StoredClip, 'name' | 'path' | 'relativePath' | 'fingerprint'>,
  projectPath: string,
  alsoIn?: string,
): string | undefined {
  const paths = [clip.path, resolve(dirname(projectPath), clip.relativePath)];
  if (alsoIn) paths.push(join(alsoIn, clip.name));
  return paths.find((path) => fingerprintOf(path) === clip.fingerprint);
}

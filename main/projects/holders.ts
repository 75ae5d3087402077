import { z } from 'zod';
import { StoredClip } from './clip-table';
import { APPLICATION_ID } from './migrations';
import { findSource, fingerprintOf } from './sources';
import { loadSqlite, type Database } from './sqlite';

const Held = StoredClip.pick({
  name: true,
  path: true,
  relativePath: true,
  fingerprint: true,
  removed: true,
});

/** Reads without changing anything. A project that is in use, damaged or no project at all holds nothing. */
function clipsIn(projectPath: string): z.infer<typeof Held>[] {
  let db: Database | undefined;
  try {
    db = new (loadSqlite())(projectPath, { readonly: true, fileMustExist: true, timeout: 0 });
    db.pragma('trusted_schema = OFF');
    if (db.pragma('application_id', { simple: true }) !== APPLICATION_ID) return [];
    const bodies = db.prepare<[], string>('SELECT body FROM clips').pluck().all();
    return bodies.map((body) => Held.parse(JSON.parse(body))).filter(({ removed }) => !removed);
  } catch {
    return [];
  } finally {
    db?.close();
  }
}

/** Whether the footage at `source` is the clip's own: where the project looks for it, or moved from there. */
export function isSourceOf(
  clip: Parameters<typeof findSource>[0],
  projectPath: string,
  source: string,
): boolean {
  return (
    clip.fingerprint === fingerprintOf(source) &&
    (findSource(clip, projectPath) ?? movedTo(clip, source)) === source
  );
}

/** A folder of frames is known only by their number, which is too little to follow it by. */
const movedTo = ({ fingerprint }: { fingerprint: string }, source: string): string | undefined =>
  fingerprint.startsWith('frames:') ? undefined : source;

/** The first of the projects that has the footage at `source` as a clip. */
export const projectHolding = (source: string, projectPaths: string[]): string | undefined =>
  projectPaths.find((path) => clipsIn(path).some((clip) => isSourceOf(clip, path, source)));

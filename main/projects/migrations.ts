import { basename } from 'node:path';
import { Failure } from '../../common/failure';
import { damaged, type Database } from './sqlite';

/** "LCNA", in SQLite's header. */
export const APPLICATION_ID = 0x4c434e41;

/** Entry n takes a project from format version n to n + 1. Add to the end; never change a released entry. */
export const MIGRATIONS: readonly string[] = [
  `
  CREATE TABLE clips (
    id TEXT PRIMARY KEY,
    body TEXT NOT NULL
  ) STRICT;
  CREATE TABLE masks (
    clip_id TEXT NOT NULL REFERENCES clips ON DELETE CASCADE,
    id TEXT NOT NULL,
    body TEXT NOT NULL,
    PRIMARY KEY (clip_id, id)
  ) STRICT;
  CREATE TABLE history (
    step INTEGER PRIMARY KEY,
    label TEXT NOT NULL,
    undone INTEGER NOT NULL,
    edits TEXT NOT NULL
  ) STRICT;
  CREATE TABLE queue (
    paused INTEGER NOT NULL,
    jobs TEXT NOT NULL
  ) STRICT;
  INSERT INTO queue VALUES (0, '[]');
  `,
  // Findings of format 1 stay among the masks, where their history expects them.
  `
  CREATE TABLE findings (
    clip_id TEXT NOT NULL REFERENCES clips ON DELETE CASCADE,
    page INTEGER NOT NULL,
    summary BLOB NOT NULL,
    masks BLOB NOT NULL,
    PRIMARY KEY (clip_id, page)
  ) STRICT;
  ALTER TABLE history ADD job_id TEXT;
  CREATE TABLE history_parts (
    step INTEGER NOT NULL REFERENCES history ON DELETE CASCADE,
    part INTEGER NOT NULL,
    edits BLOB NOT NULL,
    PRIMARY KEY (step, part)
  ) STRICT;
  `,
];

const versionOf = (db: Database): number => db.pragma('user_version', { simple: true }) as number;

/** Refuses, without changing it, a file that this release cannot take for its own. */
export function checkFormat(db: Database): void {
  if (db.pragma('application_id', { simple: true }) !== APPLICATION_ID) throw damaged(db.name);
  if (versionOf(db) > MIGRATIONS.length) {
    throw new Failure(
      'project-newer',
      `“${basename(db.name)}” was made by a newer Lacuna (format ${versionOf(db)}; this one reads up to ` +
        `${MIGRATIONS.length}). Update Lacuna to open it.`,
    );
  }
  const verdict = db.pragma('quick_check(1)', { simple: true });
  if (verdict !== 'ok') throw damaged(db.name, verdict);
}

/** Takes every step that is due, or none. */
export function migrate(db: Database, migrations = MIGRATIONS): void {
  const due = migrations.slice(versionOf(db));
  if (due.length === 0) return;
  db.transaction(() => {
    for (const migration of due) db.exec(migration);
    db.pragma(`user_version = ${migrations.length}`);
  })();
}

import { createRequire } from 'node:module';
import { basename } from 'node:path';
import type BetterSqlite from 'better-sqlite3';
import { ZodError } from 'zod';
import { Failure } from '../../common/failure';

export type Database = BetterSqlite.Database;

const OLDEST_NODE = 22;

/** Loaded on demand, because it crashes an older Node, on which all but projects works. */
export function loadSqlite(): typeof BetterSqlite {
  if (!process.versions.electron && parseInt(process.versions.node) < OLDEST_NODE) {
    throw new Failure(
      'internal',
      `Projects need Node ${OLDEST_NODE} or later, or the desktop app. This is Node ${process.versions.node}.`,
    );
  }
  return createRequire(__filename)('better-sqlite3') as typeof BetterSqlite;
}

export function damaged(path: string, cause?: unknown): Failure {
  const message = `“${basename(path)}” is damaged, or is not a Lacuna project. It was left as it is.`;
  return new Failure('project-damaged', message, { cause });
}

/** Says in a user's words why the project at `path` could not be read or written. */
export function explain(error: unknown, path: string): unknown {
  if (error instanceof SyntaxError || error instanceof ZodError) return damaged(path, error);
  const name = `“${basename(path)}”`;
  const options = { cause: error };
  switch (/^SQLITE_([A-Z]+)/.exec(String((error as { code?: unknown }).code))?.[1]) {
    case undefined:
      return error;
    case 'BUSY':
    case 'LOCKED':
      return new Failure(
        'project-in-use',
        `${name} is already open in another Lacuna. Close it there first.`,
      );
    case 'FULL':
      return new Failure('disk-full', `The disk is full, so the change to ${name} was not made.`, options);
    case 'IOERR':
      return new Failure('unwritable', `The disk that holds ${name} is full, failing or gone.`, options);
    case 'READONLY':
    case 'CANTOPEN':
    case 'PERM':
      return new Failure('unwritable', `${name} is read-only, or was moved while it was open.`, options);
    default:
      return damaged(path, error);
  }
}

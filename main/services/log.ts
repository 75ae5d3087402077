import { appendFileSync, mkdirSync, readFileSync, renameSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { reportOf, type FailureReport } from '../../common/failure';
import { statOf } from '../files';
import { dataFolder } from '../user-folders';

const MAX_BYTES = 1_000_000;

export const logPath = (): string => join(dataFolder(), 'lacuna.log');

/** Stays on this machine. One full log is kept beside the current one. */
export function log(text: string): void {
  const path = logPath();
  try {
    mkdirSync(dirname(path), { recursive: true });
    if ((statOf(path)?.size ?? 0) > MAX_BYTES) renameSync(path, `${path}.old`);
    appendFileSync(path, `${new Date().toISOString()} ${text.trimEnd().replaceAll('\n', '\n    ')}\n`);
  } catch {
    // A full disk must not turn one failure into two.
  }
}

export function logReport(what: string, { code, message, detail = '' }: FailureReport): void {
  if (code !== 'cancelled') log(`${what} failed (${code}): ${message}\n${detail}`);
}

export const logError = (what: string, error: unknown): void => logReport(what, reportOf(error));

export function logTail(lines: number): string {
  return statOf(logPath()) ? readFileSync(logPath(), 'utf8').split('\n').slice(-lines).join('\n') : '';
}

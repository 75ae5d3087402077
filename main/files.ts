import { randomUUID } from 'node:crypto';
import * as fs from 'node:fs';
import { basename, dirname, isAbsolute, join, parse, relative, resolve, sep } from 'node:path';
import { Failure } from '../common/failure';
import { windowsNameFault } from '../common/file-names';

/** Undefined if nothing can be reached at the path, for whatever reason. */
export function statOf(path: string): fs.Stats | undefined {
  try {
    return fs.statSync(path);
  } catch {
    return undefined;
  }
}

export const isFolder = (path: string): boolean => statOf(path)?.isDirectory() ?? false;

/** Windows itself would say that a folder is missing, or write to a device or a hidden stream. */
function checkWindowsName(name: string): void {
  const fault = process.platform === 'win32' && windowsNameFault(name);
  if (fault) throw new Failure('bad-input', `“${name}” cannot be a name here: ${fault}.`);
}

/** Makes a folder and those above it. On Windows, mkdir alone throws for a drive's root, although that exists. */
export function makeFolder(path: string): void {
  if (isFolder(path)) return;
  namesBelow(parse(resolve(path)).root, path)?.forEach(checkWindowsName);
  fs.mkdirSync(path, { recursive: true });
}

/** Whether both paths lead to one file, through whatever links. */
export function isSameFile(a: string, b: string): boolean {
  if (!statOf(a) || !statOf(b)) return false;
  const [first, second] = [a, b].map((path) => fs.statSync(path, { bigint: true }));
  // Some network drives number no files.
  if (first.ino === 0n) return fs.realpathSync(a) === fs.realpathSync(b);
  return first.dev === second.dev && first.ino === second.ino;
}

/** The names that lead from `folder` down to `path`, or null if it lies outside. */
export function namesBelow(folder: string, path: string): string[] | null {
  const way = relative(folder, path);
  const names = way.split(sep).filter(Boolean);
  return isAbsolute(way) || names[0] === '..' ? null : names;
}

/** Checks a file name that comes from the editor. */
export function plainName(name: string): string {
  if (/^\.*$|[/\\\0]/.test(name)) throw new Failure('bad-input', `“${name}” cannot be a file's name.`);
  checkWindowsName(name);
  return name;
}

/** "name.ext", or else "name 2.ext" and so on. */
export function freePath(folder: string, name: string, extension: string, taken: string[] = []): string {
  for (let count = 1; ; count++) {
    const path = join(folder, `${name}${count > 1 ? ` ${count}` : ''}${extension}`);
    if (!taken.includes(path) && !fs.existsSync(path)) return path;
  }
}

export function writeFailure(error: unknown, path: string): Failure {
  if (error instanceof Failure) return error;
  const { code } = error as NodeJS.ErrnoException;
  const name = basename(path);
  if (code === 'ENOSPC' || code === 'EDQUOT') {
    return new Failure('disk-full', `The disk is full, so “${name}” could not be saved.`, { cause: error });
  }
  const message = `“${name}” could not be written in ${dirname(path)} (${code ?? 'interrupted'}).`;
  return new Failure('unwritable', message, { cause: error });
}

/** After a crash the file holds either all of the old bytes or all of the new. */
export function writeWhole(path: string, data: string | Uint8Array): void {
  const partial = join(dirname(path), `.${randomUUID()}.partial`);
  try {
    makeFolder(dirname(path));
    const file = fs.openSync(partial, 'wx');
    try {
      fs.writeFileSync(file, data);
      fs.fsyncSync(file);
    } finally {
      fs.closeSync(file);
    }
    fs.renameSync(partial, path);
  } catch (error) {
    if (fs.existsSync(partial)) fs.rmSync(partial);
    throw writeFailure(error, path);
  }
}

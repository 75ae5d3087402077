import { randomBytes } from 'node:crypto';
import { rmSync, type BigIntStats } from 'node:fs';
import { lstat, mkdir, open, readdir, realpath, rename, rm, stat, writeFile } from 'node:fs/promises';
import { hostname } from 'node:os';
import { basename, dirname, extname, join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Failure } from '../../../common/failure';
import { windowsNameFault } from '../../../common/file-names';
import { isStill } from '../../../common/stills';
import { codeOf, named, writeFailure } from '../files';
import { listStills } from '../input/stills';

export interface Output {
  path: string;
  overwrite: boolean;
}

export interface Destination extends Output {
  kind: 'file' | 'folder';
  /** Files and folders that are never replaced, by whatever name they are reached. */
  inputs: string[];
  /** The files that a folder will hold, if they are not numbered in the usual way. */
  names?: string[];
}

export interface Written {
  /** Not the one asked for, if that could not be had when the work was done. */
  path: string;
  warnings: string[];
}

const HOST = hostname().replace(/[^\w]/g, '').slice(0, 32);
const PARTIAL = new RegExp(`^\\.lacuna-${HOST}-(\\d+)-\\w+\\.partial$`);
const EXPORTED_FRAME = /^(\d{7}\.(png|tiff|dpx|exr)|\.DS_Store|Thumbs\.db)$/;

const unfinished = new Set<string>();
process.on('exit', () => unfinished.forEach((path) => rmSync(path, { recursive: true, force: true })));

const statOf = (path: string): Promise<BigIntStats | undefined> =>
  stat(path, { bigint: true }).catch(() => undefined);

/** Whether writing `path` would change `input`: as the same file, a folder that holds it, or one of its frames. */
async function touches(path: string, input: string): Promise<boolean> {
  const [target, original] = await Promise.all([statOf(path), statOf(input)]);
  if (!original) return false;
  const is = (a?: BigIntStats, b?: BigIntStats): boolean => !!a && a.dev === b?.dev && a.ino === b.ino;
  if (is(original, target)) return true;
  if (target?.isDirectory() && is(target, await statOf(dirname(await realpath(input))))) return true;
  if (!original.isDirectory()) return false;
  if (isStill(path) && is(original, await statOf(dirname(path)))) return true;
  for (const frame of target ? await listStills(input) : []) {
    if (is(target, await statOf(target?.isDirectory() ? dirname(await realpath(frame)) : frame))) return true;
  }
  return false;
}

async function checkFree({ path, overwrite, kind, inputs, names: own }: Destination): Promise<void> {
  for (const input of inputs) {
    if (!(await touches(path, input))) continue;
    throw new Failure(
      'forbidden',
      `Writing ${named(path)} would overwrite the source ${named(input)}. Choose another name.`,
    );
  }
  const existing = await statOf(path);
  if (!existing) return;
  if (!(kind === 'file' ? existing.isFile() : existing.isDirectory())) {
    throw new Failure('unwritable', `${named(path)} already exists, and is not a ${kind}.`);
  }
  if (kind === 'folder') {
    const names = await readdir(path);
    if (names.length === 0) return;
    const expected = new Set(own);
    if (!names.every((name) => EXPORTED_FRAME.test(name) || expected.has(name))) {
      throw new Failure(
        'unwritable',
        `The folder ${named(path)} holds other files. Choose a new or empty one.`,
      );
    }
  }
  if (!overwrite) throw new Failure('file-exists', `${named(path)} already exists.`);
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code !== 'ESRCH';
  }
}

/** Removes what killed exports of this machine left. Other machines may be writing to the same folder. */
async function sweep(folder: string): Promise<void> {
  for (const name of await readdir(folder)) {
    const pid = PARTIAL.exec(name)?.[1];
    if (pid && !isRunning(Number(pid))) await rm(join(folder, name), { recursive: true, force: true });
  }
}

/** How Windows says that a player, or a virus scanner, has a file open. */
const HELD = ['EPERM', 'EBUSY', 'EACCES'];
const RETRY_MS = [50, 100, 200, 400, 800, 1600];

async function patiently(attempt: () => Promise<void>): Promise<void> {
  for (const wait of RETRY_MS) {
    try {
      return await attempt();
    } catch (error) {
      if (!HELD.includes(codeOf(error) ?? '')) throw error;
      await sleep(wait);
    }
  }
  return attempt();
}

export async function flush(path: string): Promise<void> {
  const file = await open(path, 'r+');
  await file.sync().finally(() => file.close());
}

async function publish(partial: string, { path, kind }: Destination): Promise<void> {
  if (kind === 'file' || !(await statOf(path))) return patiently(() => rename(partial, path));
  // A folder cannot be renamed over another, and half of the old one must not stay under the final name.
  const old = partialBeside(path);
  await patiently(() => rename(path, old));
  try {
    await patiently(() => rename(partial, path));
  } catch (error) {
    await rename(old, path);
    throw error;
  }
  await rm(old, { recursive: true, force: true }).catch(() => undefined);
}

/** Keeps a finished export whose own name cannot be had, for the reason given. */
async function keepAside(partial: string, { path, kind }: Destination, why: Failure): Promise<Written> {
  const extension = kind === 'file' ? extname(path) : '';
  for (let count = 2; ; count++) {
    const free = join(dirname(path), `${basename(path, extension)} ${count}${extension}`);
    if (await statOf(free)) continue;
    try {
      await patiently(() => rename(partial, free));
    } catch {
      throw new Failure(
        'unwritable',
        `${why.message} The finished export is "${partial}": rename it to keep it.`,
      );
    }
    return { path: free, warnings: [`${why.message} The export is kept as ${named(free)}.`] };
  }
}

function partialBeside(path: string): string {
  return join(dirname(path), `.lacuna-${HOST}-${process.pid}-${randomBytes(4).toString('hex')}.partial`);
}

async function checkName(path: string): Promise<void> {
  const name = basename(path);
  await lstat(path).catch((error) => codeOf(error) === 'ENAMETOOLONG' && Promise.reject(error));
  const fault = windowsNameFault(name);
  if (!fault) return;
  // A memory stick or a network drive may have Windows' rules on any system.
  const trial = `${partialBeside(path)}${name.replace(/[^<>:"\\|?*]/g, '').slice(0, 32)}`;
  const refused =
    process.platform === 'win32' ||
    (await writeFile(trial, '').then(
      () => rm(trial),
      (error) => codeOf(error) === 'EINVAL',
    ));
  if (refused) throw new Failure('unwritable', `${named(path)} cannot be written: ${fault}.`);
}

/** Has `write` fill a temporary file or folder, which takes the final name only when it is whole. */
export async function writeWhole(
  wanted: Destination,
  write: (partial: string) => Promise<void>,
): Promise<Written> {
  const destination = { ...wanted, path: resolve(wanted.path) };
  const { path, kind } = destination;
  const explained = (error: unknown): Failure =>
    error instanceof Failure ? error : writeFailure(path, error);
  const partial = partialBeside(path);
  unfinished.add(partial);
  try {
    await checkFree(destination);
    await sweep(dirname(path)).catch(() => undefined);
    await checkName(path);
    await (kind === 'file' ? writeFile(partial, '', { flag: 'wx' }) : mkdir(partial));
    await write(partial);
    if (kind === 'file') await patiently(() => flush(partial));
  } catch (error) {
    await rm(partial, { recursive: true, force: true }).catch(() => undefined);
    throw (error as NodeJS.ErrnoException | undefined)?.syscall ? explained(error) : error;
  } finally {
    unfinished.delete(partial);
  }
  try {
    await checkFree(destination);
    await publish(partial, destination);
    return { path, warnings: [] };
  } catch (error) {
    const held = HELD.includes(codeOf(error) ?? '');
    const why = `${named(path)} could not be replaced: another program may have it open.`;
    return keepAside(partial, destination, held ? new Failure('unwritable', why) : explained(error));
  }
}

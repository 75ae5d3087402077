import { randomBytes } from 'node:crypto';
import { rmSync, type BigIntStats } from 'node:fs';
import { mkdir, open, readdir, realpath, rename, rm, stat, writeFile } from 'node:fs/promises';
import { hostname } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { Failure } from '../../../common/failure';
import { named, writeFailure } from '../files';
import { isStill, listStills } from '../input/stills';

export interface Output {
  path: string;
  overwrite: boolean;
}

export interface Destination extends Output {
  kind: 'file' | 'folder';
  /** Files and folders that are never replaced, by whatever name they are reached. */
  inputs: string[];
}

const HOST = hostname().replace(/[^\w]/g, '').slice(0, 32);
const PARTIAL = new RegExp(`^\\.lacuna-${HOST}-(\\d+)-\\w+\\.partial$`);
const EXPORTED_FRAME = /^(\d{7}\.(png|tiff|dpx)|\.DS_Store|Thumbs\.db)$/;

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

async function checkFree({ path, overwrite, kind, inputs }: Destination): Promise<void> {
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
    if (!names.every((name) => EXPORTED_FRAME.test(name))) {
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

async function publish(partial: string, { path, kind }: Destination): Promise<void> {
  if (kind === 'folder') {
    // A folder cannot be renamed over another, and half of the old one must not stay under the final name.
    const old = partialBeside(path);
    if (await statOf(path)) await rename(path, old);
    await rename(partial, path);
    return rm(old, { recursive: true, force: true });
  }
  const file = await open(partial, 'r+');
  await file.sync().finally(() => file.close());
  await rename(partial, path);
}

function partialBeside(path: string): string {
  return join(dirname(path), `.lacuna-${HOST}-${process.pid}-${randomBytes(4).toString('hex')}.partial`);
}

/** Has `write` fill a temporary file or folder, which takes the final name only when it is whole. */
export async function writeWhole(
  wanted: Destination,
  write: (partial: string) => Promise<void>,
): Promise<void> {
  const destination = { ...wanted, path: resolve(wanted.path) };
  const { path, kind } = destination;
  const explain = (error: unknown): never => {
    throw error instanceof Failure ? error : writeFailure(path, error);
  };
  const partial = partialBeside(path);
  await checkFree(destination).catch(explain);
  await sweep(dirname(path)).catch(() => undefined);
  await (kind === 'file' ? writeFile(partial, '', { flag: 'wx' }) : mkdir(partial)).catch(explain);
  unfinished.add(partial);
  try {
    await write(partial);
    await checkFree(destination).catch(explain);
    await publish(partial, destination).catch(explain);
  } finally {
    await rm(partial, { recursive: true, force: true });
    unfinished.delete(partial);
  }
}

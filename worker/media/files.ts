import { readFile } from 'node:fs/promises';
import { basename } from 'node:path';
import { Failure } from '../../common/failure';
import type { Size } from '../../common/geometry';

/** A file as messages name it. */
export const named = (path: string): string => `"${basename(path)}"`;

export const formatSize = ({ width, height }: Size): string => `${width}×${height}`;

export const codeOf = (error: unknown): string | undefined =>
  (error as NodeJS.ErrnoException | undefined)?.code;

const REASONS: Record<string, string> = {
  EACCES: 'permission is denied',
  EPERM: 'permission is denied',
  EROFS: 'the disk is read-only',
  ENOENT: 'its folder does not exist',
  ENOTDIR: 'its folder does not exist',
  ENAMETOOLONG: 'its name is too long',
  EINVAL: 'the disk does not allow that name',
  ELOOP: 'it is a link that leads to itself',
  EBUSY: 'another program is using it',
  EIO: 'the disk reports a fault',
};

const reasonFor = (error: unknown): string => REASONS[codeOf(error) ?? ''] ?? codeOf(error) ?? String(error);

export function readFailure(path: string, cause: unknown): Failure {
  if (codeOf(cause) === 'ENOENT' || codeOf(cause) === 'ENOTDIR') {
    return new Failure('file-missing', `"${path}" was not found. It may have been moved or renamed.`);
  }
  return new Failure('unreadable', `${named(path)} cannot be read: ${reasonFor(cause)}.`, { cause });
}

export const readBytes = (path: string): Promise<Buffer> =>
  readFile(path).catch((error) => Promise.reject(readFailure(path, error)));

export function diskFull(path: string, cause: unknown): Failure {
  return new Failure('disk-full', `The disk is full, so ${named(path)} could not be written.`, { cause });
}

export function writeFailure(path: string, cause: unknown): Failure {
  if (codeOf(cause) === 'ENOSPC' || codeOf(cause) === 'EDQUOT') return diskFull(path, cause);
  return new Failure('unwritable', `"${path}" cannot be written: ${reasonFor(cause)}.`, { cause });
}

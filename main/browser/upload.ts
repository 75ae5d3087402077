import { randomUUID } from 'node:crypto';
import { createWriteStream, renameSync } from 'node:fs';
import { mkdir, rm } from 'node:fs/promises';
import { join, parse } from 'node:path';
import type { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { freePath, plainName, writeFailure } from '../files';
import { projectsFolder } from '../user-folders';

/** Keeps a file that was dropped on the page, beside the projects and under a free name. Gives its path. */
export async function keepUpload(body: Readable, fileName: string): Promise<string> {
  const { name, ext } = parse(plainName(fileName));
  const folder = join(projectsFolder(), 'Dropped');
  const partial = join(folder, `.${randomUUID()}.partial`);
  try {
    await mkdir(folder, { recursive: true });
    // Left whole if the disk fills, so that the page can still be told why.
    await pipeline(body.iterator({ destroyOnReturn: false }), createWriteStream(partial));
    const path = freePath(folder, name, ext);
    renameSync(partial, path);
    return path;
  } catch (error) {
    body.resume();
    await rm(partial, { force: true }).catch(() => {});
    throw writeFailure(error, join(folder, fileName));
  }
}

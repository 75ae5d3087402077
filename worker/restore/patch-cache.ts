import { createHash, randomUUID } from 'node:crypto';
import { access, mkdir, readFile, rename, rm, utimes, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { deserialize, serialize } from 'node:v8';
import { gunzipSync, gzipSync } from 'node:zlib';
import type { Runs } from '../../common/masks/runs';
import type { PictureRepair } from './repairer';

/** Raise this whenever the same input would get another repair. */
const ENGINE_VERSION = 1;

export const digestOf = (damage: Runs): string => createHash('sha1').update(damage).digest('base64');

/** Patches on disk, a file each, named by all that they depend on. The cache only saves time, so its faults are ignored. */
export class PatchCache {
  constructor(
    private readonly folder: string,
    /** What all of its patches depend on. */
    private readonly context: unknown,
  ) {}

  /** `digests` are those of the damage in each frame that the patch draws on, from `first`. */
  keyOf(index: number, first: number, digests: string[]): string {
    return createHash('sha256')
      .update(JSON.stringify([ENGINE_VERSION, this.context, index, first, digests]))
      .digest('hex')
      .slice(0, 40);
  }

  has(key: string): Promise<boolean> {
    return access(this.pathOf(key)).then(
      () => true,
      () => false,
    );
  }

  async read(key: string): Promise<PictureRepair | undefined> {
    try {
      // gzip's checksum turns a file that a power cut has torn into a miss.
      const repair = deserialize(gunzipSync(await readFile(this.pathOf(key)))) as PictureRepair;
      // The cache is trimmed by age, so mark the file as used.
      await utimes(this.pathOf(key), new Date(), new Date());
      return repair;
    } catch {
      return undefined;
    }
  }

  async write(key: string, repair: PictureRepair): Promise<void> {
    const partial = `${this.pathOf(key)}.${randomUUID()}`;
    try {
      await mkdir(this.folder, { recursive: true });
      await writeFile(partial, gzipSync(serialize(repair), { level: 1 }));
      await rename(partial, this.pathOf(key));
    } catch {
      await rm(partial, { force: true }).catch(() => undefined);
    }
  }

  private pathOf(key: string): string {
    return join(this.folder, `${key}.patch`);
  }
}

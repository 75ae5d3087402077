import { createHash, randomUUID } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { access, mkdir, readFile, rename, rm, utimes, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { deserialize, serialize } from 'node:v8';
import { gunzipSync, gzipSync } from 'node:zlib';
import { builtFile } from '../build-folder';
import { writeFailure } from '../media/files';
import type { PictureRepair } from './repairer';

export interface CacheOptions {
  folder: string;
  /** Changes whenever the footage does. */
  source: string;
  /** Filling the cache is the whole job, so a patch that cannot be written is a failure. */
  isRequired?: boolean;
}

let engine: string | undefined;
/** The build writes a hash of the engine's source, so that no patch outlives the method that made it. */
const engineHash = (): string => (engine ??= readFileSync(builtFile('engine.txt'), 'utf8'));

/** Patches on disk, a file each, named by all that they depend on. The cache only saves time, so its faults are mostly ignored. */
export class PatchCache {
  constructor(
    private readonly options: CacheOptions,
    /** What all of its patches depend on. */
    private readonly context: unknown,
  ) {}

  /** `inputs` is what this patch alone depends on. */
  keyOf(inputs: unknown): string {
    return createHash('sha256')
      .update(JSON.stringify([engineHash(), this.options.source, this.context, inputs]))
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
      await mkdir(this.options.folder, { recursive: true });
      await writeFile(partial, gzipSync(serialize(repair), { level: 1 }));
      await rename(partial, this.pathOf(key));
    } catch (error) {
      await rm(partial, { force: true }).catch(() => undefined);
      if (this.options.isRequired) throw writeFailure(this.options.folder, error);
    }
  }

  private pathOf(key: string): string {
    return join(this.options.folder, `${key}.patch`);
  }
}

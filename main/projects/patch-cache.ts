import { lstat, readdir, rm } from 'node:fs/promises';
import { join } from 'node:path';

const SHORTEST_WAIT_MS = 10_000;
/** A large cache takes a while to measure, so the wait grows with it. */
const WAIT_PER_WORK = 50;

interface Patch {
  path: string;
  bytes: number;
  usedAt: number;
}

/** Workers add and remove files meanwhile, so whatever has vanished is left out. Links are never followed. */
async function patchesAt(path: string): Promise<Patch[]> {
  const stats = await lstat(path).catch(() => null);
  if (stats?.isFile()) return [{ path, bytes: stats.size, usedAt: stats.mtimeMs }];
  const names = stats?.isDirectory() ? await readdir(path).catch(() => []) : [];
  const found: Patch[][] = [];
  for (const name of names) found.push(await patchesAt(join(path, name)));
  return found.flat();
}

const bytesOf = (patches: Patch[]): number => patches.reduce((sum, { bytes }) => sum + bytes, 0);

/** Keeps a project's folder of patches under a cap. Workers write the patches, and touch those that they reuse. */
export class PatchCache {
  private timer?: NodeJS.Timeout;
  private lastTrimMs = 0;

  constructor(
    private readonly folder: string,
    private readonly cap: () => number,
  ) {}

  async bytes(): Promise<number> {
    return bytesOf(await patchesAt(this.folder));
  }

  /** Deletes the least recently used patches until the rest fit. */
  async trim(cap = this.cap()): Promise<void> {
    const started = performance.now();
    const patches = await patchesAt(this.folder);
    let excess = bytesOf(patches) - cap;
    for (const { path, bytes } of patches.sort((a, b) => a.usedAt - b.usedAt)) {
      if (cap > 0 && excess <= 0) break;
      await rm(path, { force: true });
      excess -= bytes;
    }
    this.lastTrimMs = performance.now() - started;
  }

  clear(): Promise<void> {
    return this.trim(0);
  }

  /** Says that patches are being written. Cheap enough to call for every frame. */
  grew(): void {
    const wait = Math.max(SHORTEST_WAIT_MS, this.lastTrimMs * WAIT_PER_WORK);
    this.timer ??= setTimeout(() => {
      this.timer = undefined;
      // A patch that cannot be deleted now is tried again next time.
      this.trim().catch(() => {});
    }, wait).unref();
  }
}

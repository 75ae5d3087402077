import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { sourceOf } from '../../common/interpretation';
import { SEGMENT_FRAMES, segmentPath } from '../../common/proxy';
import type { Workers } from '../jobs/workers';
import type { StoredClip } from '../projects/clip-table';
import type { OpenProject } from './open-project';
import { readPreferences } from './preferences';

/** A shorter clip is soon all in the viewer's memory. */
const LEAST_FRAMES = 200;
const SEGMENTS_AT_ONCE = 8;
const REST_MS = 2000;
const LARGEST_JPEG = 1e6;

function stemOf({ file }: OpenProject, clip: StoredClip): string {
  const { id, fingerprint, info } = clip;
  const key = JSON.stringify([id, fingerprint, sourceOf({ ...clip, path: '' }), info.frameCount]);
  return join(file.cacheFolder, createHash('sha256').update(key).digest('hex').slice(0, 24));
}

/** The frame as a small JPEG; null if the proxy does not have it. */
export async function readProxy(
  project: OpenProject,
  clip: StoredClip,
  frame: number,
): Promise<Uint8Array | null> {
  const file = await open(segmentPath(stemOf(project, clip), Math.floor(frame / SEGMENT_FRAMES))).catch(
    () => null,
  );
  if (!file) return null;
  const read = async (position: number, length: number): Promise<Buffer> =>
    (await file.read(Buffer.alloc(length), 0, length, position)).buffer;
  try {
    const offsets = await read(4 * (frame % SEGMENT_FRAMES), 8);
    const length = offsets.readUInt32LE(4) - offsets.readUInt32LE(0);
    return length > 0 && length < LARGEST_JPEG ? await read(offsets.readUInt32LE(0), length) : null;
  } finally {
    await file.close();
  }
}

/**
 * Makes the missing segments, from the playhead on and then from the start. It gives way to the queue, and stops
 * once the cache is half full, so that it never pushes out a repair.
 */
export async function buildProxy(
  project: OpenProject,
  workers: Workers,
  clip: StoredClip,
  signal: AbortSignal,
): Promise<void> {
  const { frameCount } = clip.info;
  if (frameCount < LEAST_FRAMES) return;
  const stem = stemOf(project, clip);
  const all = Array.from({ length: Math.ceil(frameCount / SEGMENT_FRAMES) }, (_, segment) => segment);
  const missing = new Set(all.filter((segment) => !existsSync(segmentPath(stem, segment))));
  while (missing.size > 0) {
    do await sleep(REST_MS, undefined, { signal });
    while (project.queue.state.jobs.some(({ status }) => status === 'running'));
    if ((await project.cache.bytes()) > readPreferences().cacheCap / 2) return;

    const playhead = project.playheads.get(clip.id) ?? project.file.clips.get(clip.id).playhead;
    const first =
      [...missing].find((segment) => (segment + 1) * SEGMENT_FRAMES > playhead) ?? Math.min(...missing);
    let end = first;
    while (end < first + SEGMENTS_AT_ONCE && missing.delete(end)) end++;
    const range = { from: first * SEGMENT_FRAMES, to: Math.min(frameCount, end * SEGMENT_FRAMES) };
    await workers.job.call('proxy', { source: sourceOf(clip), range, stem }, { signal });
  }
}

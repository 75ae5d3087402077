import { createHash } from 'node:crypto';
import { open } from 'node:fs/promises';
import { join } from 'node:path';
import { sourceOf } from '../../common/interpretation';
import { SEGMENT_FRAMES, segmentPath } from '../../common/proxy';
import type { StoredClip } from '../projects/clip-table';
import type { OpenProject } from './open-project';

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

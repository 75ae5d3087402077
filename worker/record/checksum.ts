import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { basename } from 'node:path';
import type { FileRecord } from '../../common/record';
import { readFailure } from '../media/files';
import { inspect } from '../media/input/fingerprint';
import { listStills } from '../media/input/stills';

async function ofFile(path: string, signal: AbortSignal): Promise<FileRecord> {
  const hash = createHash('sha256');
  let bytes = 0;
  try {
    for await (const chunk of createReadStream(path, { signal, highWaterMark: 2 ** 20 })) {
      hash.update(chunk);
      bytes += chunk.length;
    }
  } catch (error) {
    signal.throwIfAborted();
    throw readFailure(path, error);
  }
  return { path, bytes, sha256: hash.digest('hex') };
}

export async function checksumOf(path: string, signal: AbortSignal): Promise<FileRecord> {
  if (!(await inspect(path)).isDirectory()) return ofFile(path, signal);
  const frames = await listStills(path);
  const list = createHash('sha256');
  let bytes = 0;
  for (const frame of frames) {
    const own = await ofFile(frame, signal);
    list.update(`${own.sha256}  ${basename(frame)}\n`);
    bytes += own.bytes;
  }
  return { path, bytes, sha256: list.digest('hex'), files: frames.length };
}

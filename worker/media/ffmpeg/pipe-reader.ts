import { once } from 'node:events';
import { mkdtemp, rm } from 'node:fs/promises';
import { connect, createServer, type Socket } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Readable } from 'node:stream';

/** Where a child's output goes. */
export interface Sink {
  /** Room for the next bytes. */
  space(): Uint8Array;
  /** That many have arrived. Returning false pauses the stream. */
  filled(bytes: number): boolean;
}

/** The longest path of a local socket on any system. */
const MAX_SOCKET_PATH = 100;

/**
 * A pair of sockets whose near end reads straight into the sink. Node's own pipe to a child allocates every
 * 64 kB chunk, which takes several times as long. Gives nothing where no such pair can be made.
 */
export async function directReader(sink: Sink): Promise<{ near: Socket; far: Socket } | undefined> {
  const prefix = join(tmpdir(), 'lacuna-');
  if (process.platform === 'win32' || Buffer.byteLength(`${prefix}XXXXXX/s`) > MAX_SOCKET_PATH)
    return undefined;
  const server = createServer({ pauseOnConnect: true });
  let folder: string | undefined;
  try {
    // Only this user can enter the folder, so nobody else can connect first.
    folder = await mkdtemp(prefix);
    const path = join(folder, 's');
    await once(server.listen(path), 'listening');
    const near = connect({
      path,
      onread: { buffer: () => sink.space(), callback: (bytes) => sink.filled(bytes) },
    });
    const [[far]] = await Promise.all([once(server, 'connection'), once(near, 'connect')]);
    return { near, far };
  } catch {
    return undefined;
  } finally {
    server.close();
    if (folder) await rm(folder, { recursive: true, force: true });
  }
}

export function copyingReader(stream: Readable, sink: Sink): void {
  stream.on('data', (chunk: Buffer) => {
    for (let at = 0; at < chunk.length;) {
      const copied = chunk.copy(sink.space(), 0, at);
      at += copied;
      if (!sink.filled(copied)) stream.pause();
    }
  });
}

import { constants, setPriority } from 'node:os';
import { Failure } from '../../common/failure';
import type { Channel } from '../../common/rpc/channel';
import type { JobApi } from '../../common/worker-api/jobs';
import type { ViewerApi } from '../../common/worker-api/viewer';

export type WorkerApi = JobApi & ViewerApi;

/** A running dist/worker.cjs. Its channel closes when it exits, with the reason. */
export interface WorkerProcess {
  channel: Channel;
  /** Settles once the process has started. */
  pid: Promise<number | undefined>;
  /** Settles once the process is gone. */
  stop(): Promise<void>;
}

export type Role = 'viewer' | 'job';

/** Starts a worker: a forked Node, or one of Electron's utility processes. */
export type Launcher = (role: Role) => WorkerProcess;

/** How long a worker that is told to stop may take before it is killed. */
export const STOP_GRACE_MS = 2000;
const LAST_WORDS = 4000;

export function killQuietly(pid: number): void {
  try {
    process.kill(pid, 'SIGKILL');
  } catch {
    // It has gone already.
  }
}

/** The threads and programs that the process starts from now on inherit this. */
export function lowerPriority(pid: number | undefined): void {
  try {
    if (pid) setPriority(pid, constants.priority.PRIORITY_BELOW_NORMAL);
  } catch {
    // It has gone already, or the system does not allow it.
  }
}

/** Keeps the end of what a worker wrote to stderr, to explain its death. */
export function lastWordsOf(stderr: NodeJS.ReadableStream | null): () => string {
  let text = '';
  stderr?.setEncoding('utf8');
  stderr?.on('data', (more: string) => (text = (text + more).slice(-LAST_WORDS)));
  return () => text;
}

/** `how` is a signal's name or an exit code. */
export function deathOf(how: string | number, lastWords: string): Failure {
  const options = { cause: lastWords };
  if (/out of memory|allocation failed/i.test(lastWords)) {
    return new Failure('out-of-memory', 'The worker process ran out of memory.', options);
  }
  const reason =
    how === 'SIGKILL'
      ? 'was killed (SIGKILL), perhaps because memory ran short'
      : `stopped unexpectedly (${typeof how === 'number' ? `exit code ${how}` : how})`;
  return new Failure('worker-died', `The worker process ${reason}.`, options);
}

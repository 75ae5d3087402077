import { readdirSync, readFileSync } from 'node:fs';

// These read Linux's /proc, which is there even where ps is not.
export const HAS_PROC = process.platform === 'linux';

function read(path: string) {
  try {
    return readFileSync(path, 'utf8');
  } catch {
    return '';
  }
}

/** The state and the parent follow the command's name, which is in brackets. */
const statusOf = (pid: number) =>
  read(`/proc/${pid}/stat`)
    .replace(/^.*\) /s, '')
    .split(' ');

export const isAlive = (pid: number) => !['', 'Z', 'X'].includes(statusOf(pid)[0]);

export function descendantsOf(root: number) {
  const parents = readdirSync('/proc')
    .filter((name) => /^\d+$/.test(name))
    .map((name) => ({ pid: Number(name), parent: Number(statusOf(Number(name))[1]) }));
  const below = (ancestor: number): number[] =>
    parents.filter(({ parent }) => parent === ancestor).flatMap(({ pid }) => [pid, ...below(pid)]);
  return below(root);
}

/** The workers of that role that `root` has started. */
export const workersOf = (root: number, role: 'viewer' | 'job') =>
  descendantsOf(root).filter((pid) => read(`/proc/${pid}/cmdline`).endsWith(`worker.cjs\0${role}\0`));

import { readdirSync, readFileSync, statSync } from 'node:fs';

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

/** Whether a process below `root` has locked the file, as SQLite does. */
export function holdsLock(root: number, path: string) {
  const locks = read('/proc/locks').matchAll(new RegExp(` (\\d+) \\w+:\\w+:${statSync(path).ino} `, 'g'));
  return [...locks].some(([, pid]) => descendantsOf(root).includes(Number(pid)));
}

/** Chromium's sandbox gives a page's process a namespace of its own for process ids, and a seccomp filter. */
export function sandboxesOfPages(root: number) {
  const field = (pid: number | 'self', name: string) =>
    new RegExp(`^${name}:\\s*(.*)`, 'm').exec(read(`/proc/${pid}/status`))?.[1].split(/\s+/) ?? [];
  return descendantsOf(root)
    .filter((pid) => read(`/proc/${pid}/cmdline`).includes('--type=renderer'))
    .map(
      (pid) => field(pid, 'NSpid').length > field('self', 'NSpid').length && field(pid, 'Seccomp')[0] === '2',
    );
}

/** The workers of that role that `root` has started. */
export const workersOf = (root: number, role: 'viewer' | 'job') =>
  descendantsOf(root).filter((pid) => read(`/proc/${pid}/cmdline`).endsWith(`worker.cjs\0${role}\0`));

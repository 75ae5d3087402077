import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync, readlinkSync } from 'node:fs';

const SAMPLE_MS = 200;
const PAGE_BYTES = 4096;

export interface Run {
  seconds: number;
  /** The most resident memory that the process and all below it held at once. NaN without Linux's /proc. */
  peakBytes: number;
  /** The processor time of the Node processes' main threads, as a share of all of theirs. ffmpeg is left out. */
  serialShare: number;
  stdout: string;
}

/** The fields of a /proc file after the program's name, which may itself hold spaces and brackets. */
function statOf(path: string): number[] {
  try {
    return readFileSync(`${path}/stat`, 'latin1')
      .replace(/^.*\) /s, '')
      .split(' ')
      .map(Number);
  } catch {
    return [];
  }
}

const ticksOf = (stat: number[]) => stat[11] + stat[12];

function isNode(pid: number): boolean {
  try {
    return readlinkSync(`/proc/${pid}/exe`) === process.execPath;
  } catch {
    return false;
  }
}

/** A process and all below it. */
function treeOf(root: number) {
  const all = readdirSync('/proc')
    .filter((name) => /^\d+$/.test(name))
    .map((name) => ({ pid: Number(name), stat: statOf(`/proc/${name}`) }));
  const tree = all.filter(({ pid, stat }) => pid === root && stat.length > 0);
  for (const { pid } of tree) tree.push(...all.filter(({ stat }) => stat[1] === pid));
  return tree;
}

export async function measure(program: string, args: string[], env = process.env): Promise<Run> {
  const started = performance.now();
  const child = spawn(program, args, { env, stdio: ['ignore', 'pipe', 'inherit'] });
  let stdout = '';
  child.stdout.on('data', (text) => (stdout += text));
  let peakBytes = process.platform === 'linux' ? 0 : NaN;
  const ticks = new Map<number, { main: number; all: number }>();
  const sampler = setInterval(() => {
    const tree = process.platform === 'linux' ? treeOf(child.pid!) : [];
    peakBytes = Math.max(peakBytes, PAGE_BYTES * tree.reduce((sum, { stat }) => sum + stat[21], 0));
    for (const { pid, stat } of tree.filter(({ pid }) => isNode(pid))) {
      const main = ticksOf(statOf(`/proc/${pid}/task/${pid}`));
      if (main) ticks.set(pid, { main, all: ticksOf(stat) });
    }
  }, SAMPLE_MS);
  const [code] = await once(child, 'close').finally(() => clearInterval(sampler));
  if (code !== 0) throw new Error(`${[program, ...args].join(' ')} failed.\n${stdout}`);
  const total = (part: 'main' | 'all') => [...ticks.values()].reduce((sum, own) => sum + own[part], 0);
  const seconds = (performance.now() - started) / 1000;
  return { seconds, peakBytes, serialShare: total('main') / total('all'), stdout };
}

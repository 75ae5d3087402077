import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';

const SAMPLE_MS = 200;
const PAGE_BYTES = 4096;

export interface Run {
  seconds: number;
  /** The most resident memory that the process and all below it held at once. NaN without Linux's /proc. */
  peakBytes: number;
  stdout: string;
}

function processes() {
  return readdirSync('/proc')
    .filter((name) => /^\d+$/.test(name))
    .flatMap((name) => {
      try {
        // The fields after the program's name, which may itself hold spaces and brackets.
        const fields = readFileSync(`/proc/${name}/stat`, 'latin1')
          .replace(/^.*\) /s, '')
          .split(' ');
        return { pid: Number(name), parent: Number(fields[1]), bytes: Number(fields[21]) * PAGE_BYTES };
      } catch {
        return [];
      }
    });
}

function treeBytes(root: number, all = processes()): number {
  const own = all.find(({ pid }) => pid === root)?.bytes ?? 0;
  return all.filter(({ parent }) => parent === root).reduce((sum, { pid }) => sum + treeBytes(pid, all), own);
}

export async function measure(program: string, args: string[], env = process.env): Promise<Run> {
  const started = performance.now();
  const child = spawn(program, args, { env, stdio: ['ignore', 'pipe', 'inherit'] });
  let stdout = '';
  child.stdout.on('data', (text) => (stdout += text));
  let peakBytes = process.platform === 'linux' ? 0 : NaN;
  const sampler = setInterval(() => {
    if (process.platform === 'linux') peakBytes = Math.max(peakBytes, treeBytes(child.pid!));
  }, SAMPLE_MS);
  const [code] = await once(child, 'close').finally(() => clearInterval(sampler));
  if (code !== 0) throw new Error(`${[program, ...args].join(' ')} failed.\n${stdout}`);
  return { seconds: (performance.now() - started) / 1000, peakBytes, stdout };
}

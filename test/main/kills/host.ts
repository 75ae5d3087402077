import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { expect, onTestFinished } from 'vitest';
import { builtFile } from '../../../main/built-file';
import { killQuietly } from '../../../main/jobs/worker-process';
import { PATIENCE } from '../support/editor';
import { descendantsOf, isAlive } from '../support/processes';
import { attachBySocket } from '../support/socket';

/** `npm run test:soak` asks for more. */
const TOTAL = Number(process.env.LACUNA_KILLS ?? 20);
const QUARTER = Math.floor(TOTAL / 4);
export const KILLS = { editing: TOTAL - 2 * QUARTER, searching: QUARTER, migrating: QUARTER };

export const timeFor = (kills: number) => ({ timeout: 300_000 + 30_000 * kills });

export function spawnHost(file: string) {
  const host = spawn(process.execPath, [builtFile('cli.cjs'), '--browser', file], {
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  onTestFinished(() => void host.kill('SIGKILL'));
  return host;
}

export async function startHost(file: string) {
  const host = spawnHost(file);
  const [line] = await once(createInterface(host.stdout), 'line');
  const editor = await attachBySocket(/http\S+/.exec(line)![0]);
  await editor.until(() => editor.state().openFailure ?? editor.project()?.clips.length);
  expect(editor.state().openFailure).toBeNull();

  return {
    ...editor,
    /** Kills the host, or `everything` that it has started too. Either way, all of that must end. */
    async kill(everything: boolean) {
      const family = descendantsOf(host.pid!);
      host.kill('SIGKILL');
      if (everything) family.forEach(killQuietly);
      await expect.poll(() => [host.pid!, ...family].filter(isAlive), PATIENCE).toEqual([]);
    },
    async quit() {
      host.kill();
      await once(host, 'exit');
    },
  };
}

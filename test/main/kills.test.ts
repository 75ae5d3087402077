import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { builtFile } from '../../main/built-file';
import { isUnfinished } from '../../main/jobs/queue';
import { killQuietly } from '../../main/jobs/worker-process';
import { ProjectFile } from '../../main/projects/project-file';
import { framesIn, makeClip } from './support/clips';
import { speck } from './support/masks';
import { descendantsOf, HAS_PROC, isAlive } from './support/processes';
import { userFolder } from './support/services';
import { attachBySocket } from './support/socket';

const FRAMES = 24;

async function startHost(file: string) {
  const host = spawn(process.execPath, [builtFile('cli.cjs'), '--browser', file], {
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  onTestFinished(() => void host.kill('SIGKILL'));
  const [line] = await once(createInterface(host.stdout), 'line');
  const editor = await attachBySocket(/http\S+/.exec(line)![0]);
  await editor.until(() => editor.state().openFailure ?? editor.project()?.clips.length);
  expect(editor.state().openFailure).toBeNull();
  return { host, ...editor };
}

test.runIf(HAS_PROC)(
  'twenty kills while editing and exporting lose no confirmed edit and leave no partial file',
  { timeout: 600_000 },
  async () => {
    const folder = userFolder();
    const out = join(folder, 'out');
    mkdirSync(out);
    let app = await startHost(makeClip(folder, 'reel.mkv', { frames: FRAMES }));
    const { path, clips } = app.project();
    const clipId = clips[0].id;
    await app.call('clips.update', { clipId, settings: { method: 'guess' } });
    expect(() => ProjectFile.open(path)).toThrow(expect.objectContaining({ code: 'project-in-use' }));

    const confirmed: string[] = [];
    const finished = () => readdirSync(out).filter((name) => !name.startsWith('.'));
    const moments = fc.sample(
      fc.noBias(fc.record({ exporting: fc.boolean(), wait: fc.nat(250), everything: fc.boolean() })),
      20,
    );
    for (const [round, { exporting, wait, everything }] of moments.entries()) {
      const { host, call, paint, project, until } = app;
      if (!project().jobs.some(isUnfinished)) {
        const [{ file }] = await call('picker.open', { purpose: 'export-folder', paths: [out] });
        await call('queue.export', { clipId, settings: {}, file });
      }
      const jobId = project().jobs.at(-1)!.id;
      if (exporting) await until(() => app.job(jobId).progress ?? !isUnfinished(app.job(jobId)));
      const editing = (async () => {
        for (let stroke = 0; ; stroke++) {
          await paint(clipId, speck(`${round} ${stroke}`, round));
          confirmed.push(`${round} ${stroke}`);
        }
      })().catch((failure) => failure.code);

      await sleep(wait);
      const family = descendantsOf(host.pid!);
      host.kill('SIGKILL');
      if (everything) family.forEach(killQuietly);
      expect(await editing).toBe('cancelled');
      await until(() => ![host.pid!, ...family].some(isAlive));

      for (const name of finished()) expect(framesIn(join(out, name))).toBe(FRAMES);
      app = await startHost(path);
      const kept = new Set((await app.watchMasks(clipId))().map(({ id }) => id));
      expect(confirmed.filter((id) => !kept.has(id))).toEqual([]);
    }

    await app.until(() => !app.project().jobs.some(isUnfinished));
    expect(confirmed.length).toBeGreaterThan(20);
    expect(finished().map((name) => framesIn(join(out, name)))).toEqual(app.project().jobs.map(() => FRAMES));
    app.host.kill();
    await once(app.host, 'exit');
  },
);

import { mkdirSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { isUnfinished } from '../../../common/api/work-in-hand';
import { ProjectFile } from '../../../main/projects/project-file';
import { framesIn, makeClip } from '../support/clips';
import { speck } from '../support/masks';
import { HAS_PROC } from '../support/processes';
import { userFolder } from '../support/services';
import { KILLS, startHost, timeFor } from './host';

const FRAMES = 24;

test.runIf(HAS_PROC)(
  `${KILLS.editing} kills while editing and exporting lose no confirmed edit and leave no partial file`,
  timeFor(KILLS.editing),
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
    const whole = new Set<string>();
    const finished = () => readdirSync(out).filter((name) => !name.startsWith('.'));
    const moments = fc.sample(
      fc.noBias(fc.record({ exporting: fc.boolean(), wait: fc.nat(250), everything: fc.boolean() })),
      KILLS.editing,
    );
    for (const [round, { exporting, wait, everything }] of moments.entries()) {
      const { kill, call, paint, project, until } = app;
      if (!project().jobs.some(isUnfinished)) {
        const [{ file }] = await call('picker.open', { purpose: 'export-folder', paths: [out] });
        await call('queue.export', { clipId, settings: {}, file });
      }
      const jobId = project().jobs.at(-1)!.id;
      if (exporting) await until(() => app.job(jobId).progress ?? !isUnfinished(app.job(jobId)));
      const editing = (async () => {
        for (let stroke = 0; ; stroke++) {
          await paint(clipId, speck(`${round} ${stroke}`, round % FRAMES));
          confirmed.push(`${round} ${stroke}`);
        }
      })().catch((failure) => failure.code);

      await sleep(wait);
      await kill(everything);
      expect(await editing).toBe('cancelled');

      for (const name of finished().filter((name) => !whole.has(name))) {
        expect(framesIn(join(out, name))).toBe(FRAMES);
        whole.add(name);
      }
      app = await startHost(path);
      const kept = new Set((await app.watchMasks(clipId))().map(({ id }) => id));
      expect(confirmed.filter((id) => !kept.has(id))).toEqual([]);
    }

    await app.until(() => !app.project().jobs.some(isUnfinished));
    expect(confirmed.length).toBeGreaterThan(KILLS.editing);
    expect(finished().map((name) => framesIn(join(out, name)))).toEqual(app.project().jobs.map(() => FRAMES));
    await app.quit();
  },
);

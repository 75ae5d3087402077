import { setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { isUnfinished } from '../../../common/api/work-in-hand';
import { makeClip } from '../support/clips';
import { HAS_PROC } from '../support/processes';
import { userFolder } from '../support/services';
import { KILLS, startHost, timeFor } from './host';

/** Long enough for a search to store its findings in several pieces. */
const range = { from: 0, to: 72 };
const SPECK = 'not(mod(N,3))*between(X-mod(N*7,50),5,8)*between(Y-mod(N*5,34),5,8)';
const SCENE = `color=s=64x48,format=gray,geq=lum='if(${SPECK},250,90+30*sin((X+N)/7)*cos(Y/9))',noise=alls=2:allf=t`;

test.runIf(HAS_PROC)(
  `${KILLS.searching} kills while searching lose no stored finding, and each search ends as an undisturbed one`,
  timeFor(KILLS.searching),
  async () => {
    let app = await startHost(makeClip(userFolder(), 'reel.mkv', { frames: range.to, scene: SCENE }));
    const { path, clips } = app.project();
    const clipId = clips[0].id;
    await app.call('clips.update', { clipId, detect: { find: ['dust'] } });
    const stored = () => app.call('findings.within', { clipId, range });
    const findings = async () =>
      (await stored()).map(({ frames, shape }) => JSON.stringify([frames, shape])).sort();
    const isSearching = () => app.project().jobs.some(isUnfinished);

    async function startSearch() {
      const remove = (await stored()).map(({ id }) => id);
      if (remove.length > 0) await app.call('masks.edit', { clipId, label: 'Delete', change: { remove } });
      const jobId = await app.call('queue.find', { clipId });
      await app.until(() => app.job(jobId));
    }

    await startSearch();
    const started = performance.now();
    await app.until(() => !isSearching());
    const [undisturbed, duration] = [await findings(), performance.now() - started];
    expect(undisturbed.length).toBeGreaterThan(10);

    const moment = fc.record({ onStoring: fc.boolean(), percent: fc.nat(90), everything: fc.boolean() });
    for (const { onStoring, percent, everything } of fc.sample(fc.noBias(moment), KILLS.searching)) {
      if (!isSearching()) {
        expect(await findings()).toEqual(undisturbed);
        await startSearch();
      }
      const before = (await findings()).length;
      if (onStoring) await app.until(async () => (await findings()).length > before || !isSearching());
      else await sleep((duration * percent) / 100);
      const seen = await findings();
      await app.kill(everything);

      app = await startHost(path);
      expect(await findings()).toEqual(expect.arrayContaining(seen));
    }

    await app.until(() => !isSearching());
    expect(await findings()).toEqual(undisturbed);
    expect(app.project().jobs.filter(({ status }) => status !== 'done')).toEqual([]);
    await app.quit();
  },
);

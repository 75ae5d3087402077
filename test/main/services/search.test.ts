import { renameSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { workplace } from '../cli/command';
import { makeClip } from '../support/clips';
import { speck } from '../support/masks';
import { startServices, userFolder } from '../support/services';

const SPECKS = [4, 44];
const scene =
  "color=0x406080:s=128x96,noise=alls=30,boxblur=1,noise=alls=4:allf=t,drawbox=40:30:5:5:white:fill:enable='eq(mod(n,40),4)'";
const settings = { format: 'ffv1' } as const;

async function dusty() {
  const folder = userFolder();
  const app = await startServices(makeClip(folder, 'dusty.mkv', { scene, frames: 50 }));
  return { folder, app, clipId: app.project().clips[0].id };
}

const foundIn = async (app, clipId) =>
  [...(await app.call('findings.tally', { clipId })).repaired].flatMap((count, frame) =>
    count ? frame : [],
  );

test('a search keeps what it found through a quit, goes on, and is one step; an export waits for it', async () => {
  const { folder, app, clipId } = await dusty();
  const { path } = app.project();
  await app.call('queue.pause', { paused: true });
  const exported = await app.call('queue.export', { clipId, settings });
  const search = await app.call('queue.find', { clipId });
  const firstPiece = new Promise((resolve) => {
    app
      .call('masks.follow', { clipId }, { onUpdate: ({ touched }) => touched[0].from > 0 && resolve(0) })
      .catch(() => {});
  });
  await app.call('queue.pause', { paused: false });
  await firstPiece;
  await app.quit();

  const batch = () => workplace().lacuna(['batch', path, '-o', join(folder, 'out'), '--json']);
  expect((await batch()).stderr).toMatch(/search has not finished/);

  const next = await startServices();
  expect(next.job(search).search!.left).toEqual([{ from: 32, to: 50 }]);
  expect(await foundIn(next, clipId)).toEqual([SPECKS[0]]);
  await next.until(() => next.job(exported).status === 'done');
  expect([next.job(search).count, next.job(exported).count, await foundIn(next, clipId)]).toEqual([
    2,
    2,
    SPECKS,
  ]);

  const [finding] = (
    await next.call('findings.list', { clipId, query: { order: 'frame' }, offset: 0, count: 1 })
  ).findings;
  const { before, after } = await next.call('findings.crop', { clipId, maskId: finding.id });
  const middle = 4 * (before.width * (before.height >> 1) + (before.width >> 1));
  expect([before.rgba[middle] > 240, after.rgba[middle] < 120]).toEqual([true, true]);
  const plain = next.project().clips[0].settings;
  const corrections = { stabilise: 1, edges: 'crop' } as const;
  await next.call('clips.update', { clipId, settings: { ...plain, corrections } });
  expect((await next.call('findings.crop', { clipId, maskId: finding.id })).after).toEqual(after);
  await next.call('clips.update', { clipId, settings: plain });

  await next.call('history.undo', {});
  expect([await foundIn(next, clipId), next.project().undo]).toEqual([[], null]);
  await next.call('history.redo', {});
  expect(await foundIn(next, clipId)).toEqual(SPECKS);
  await next.quit();
  expect(JSON.parse((await batch()).stdout).jobs).toMatchObject([{ repairedFrames: 2 }]);
});

test('undoing a search stops it and the export that waited; undoing a removal brings jobs back', async () => {
  const { app, clipId } = await dusty();
  await app.call('queue.pause', { paused: true });
  await app.call('queue.find', { clipId });
  await app.call('queue.export', { clipId, settings });
  const statuses = () => app.project().jobs.map(({ status }) => status);
  await app.call('clips.remove', { clipId });
  await app.call('queue.pause', { paused: false });
  expect(statuses()).toEqual([]);
  await app.call('history.undo', {});
  expect(statuses()).toEqual(['running', 'waiting']);
  await app.call('history.undo', {});
  expect(statuses()).toEqual(['cancelled', 'failed']);
});

test('the threshold moves without a search, and never past what was reviewed', async () => {
  const { app, clipId } = await dusty();
  const found = (frame, confidence) =>
    speck(`found-${frame}-a`, frame, { finding: { kind: 'dust', confidence, rejected: false } });
  await app.paint(clipId, found(1, 0.3), found(2, 0.6), found(30, 0.7), found(31, 0.99));
  const masks = await app.watchMasks(clipId);
  async function repairedAt(sensitivity) {
    await app.call('clips.update', { clipId, detect: { sensitivity } });
    const frames = await foundIn(app, clipId);
    expect(
      masks()
        .map(({ frames }) => frames.from)
        .sort((a, b) => a - b),
    ).toEqual(frames);
    return frames;
  }
  expect(await repairedAt(0.5)).toEqual([2, 30, 31]);
  const query = { range: { from: 0, to: 16 } };
  expect(await app.call('findings.review', { clipId, query, review: 'accepted' })).toBe(1);
  expect(await repairedAt(0.1)).toEqual([2, 31]);
  expect(await repairedAt(1)).toEqual([1, 2, 30, 31]);
});

test('a clip leads back to the project that holds it, even once moved, and never joins the sample', async () => {
  const folder = userFolder();
  const [a, b] = ['a.mkv', 'b.mkv'].map((name) => makeClip(folder, name));
  const app = await startServices(a, b);
  const { path, clips } = app.project();
  await app.call('project.close', {});
  await app.call('project.forget', { file: app.state().recent[0].file });
  renameSync(b, join(folder, 'moved.mkv'));
  expect(await app.call('clips.add', { file: app.chosen(join(folder, 'moved.mkv')) })).toBe(clips[1].id);
  expect(app.project()).toMatchObject({ path, clips: [{ missing: false }, { missing: false }] });

  await Promise.all([app.call('project.openSample', {}), app.call('project.openSample', {})]);
  await app.call('project.take', { file: app.chosen(makeClip(folder, 'tape.mkv')) });
  expect(app.state().recent.map(({ name }) => name)).toEqual(['tape', 'Sample', 'a']);
});

import { copyFileSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import type { Repair } from '../../../common/pictures';
import { makeClip } from '../support/clips';
import { byId, speck } from '../support/masks';
import { startServices, userFolder } from '../support/services';

test('a first clip starts a project, and edits, settings and history survive a restart', async () => {
  const folder = userFolder();
  const first = await startServices();
  const clipId = await first.call('clips.add', { file: first.chosen(makeClip(folder, 'reel 1.mkv')) });
  expect(first.project().path).toBe(join(folder, 'home', 'projects', 'reel 1.lacuna'));
  const masks = await first.watchMasks(clipId);
  await first.paint(clipId, speck('a', 3));
  await first.paint(clipId, speck('b', 7));
  expect(await first.call('history.undo', {})).toEqual({ clipId, frame: 7 });
  expect(masks()).toEqual([speck('a', 3)]);
  await first.call('clips.update', { clipId, settings: { preset: 'fast' }, marked: { from: 2, to: 9 } });
  await first.call('clips.update', { clipId, playhead: 5 });
  await first.quit();

  const second = await startServices();
  expect(second.state()).toMatchObject({ project: null, recent: [{ name: 'reel 1' }] });
  await second.call('project.open', { file: second.state().recent[0].file });
  expect(second.project()).toMatchObject({
    clips: [
      { id: clipId, settings: { preset: 'fast' }, marked: { from: 2, to: 9 }, playhead: 5, missing: false },
    ],
    undo: 'Paint',
    redo: 'Paint',
  });
  await second.call('history.redo', {});
  expect((await second.watchMasks(clipId))()).toEqual([speck('a', 3), speck('b', 7)]);
  await second.quit();

  // Opening the clip itself leads back to its project.
  const third = await startServices(join(folder, 'reel 1.mkv'));
  expect(third.project().clips.map(({ id }) => id)).toEqual([clipId]);
  await third.call('project.forget', { file: third.state().recent[0].file });
  expect(third.state().recent).toEqual([]);
});

test('masks and settings go to other clips in one step, or not at all', async () => {
  const folder = userFolder();
  const app = await startServices(
    makeClip(folder, 'a.mkv'),
    makeClip(folder, 'b.mkv', { frames: 20 }),
    makeClip(folder, 'c.mkv', { size: '32x32' }),
  );
  const [a, b, c] = app.project().clips.map(({ id }) => id);
  const logo = speck('logo', 0, { frames: { from: 0, to: 12 } });
  const tracked = { ...logo, id: 'tracked', keyframes: [{ frame: 3, dx: 2, dy: 0 }] };
  await app.paint(
    a,
    logo,
    tracked,
    speck('dust', 2),
    speck('found', 1, { finding: { kind: 'dust', rejected: false } }),
  );
  await app.call('clips.update', { clipId: a, settings: { grain: 0 } });
  const masks = await app.watchMasks(b);
  const apply = (...targets: string[]) =>
    app.call('clips.applyTo', { clipId: a, targets, masks: true, settings: true });

  await expect(apply(b, c)).rejects.toThrow(/64×48.*32×32/);
  expect(masks()).toEqual([]);
  await apply(b);
  expect([masks(), app.project().clips[1].settings.grain]).toEqual([
    [{ ...logo, frames: { from: 0, to: 20 } }],
    0,
  ]);
  await app.call('history.undo', {});
  expect([masks(), app.project().clips[1].settings.grain]).toEqual([[], 1]);
});

test('a moved source is noticed, and relinks only to footage that fits', async () => {
  const folder = userFolder();
  mkdirSync(join(folder, 'old'));
  const app = await startServices(...['a.mkv', 'b.mkv'].map((name) => makeClip(join(folder, 'old'), name)));
  const clipId = app.project().clips[0].id;
  const missing = () => app.project().clips.map((clip) => clip.missing);
  renameSync(join(folder, 'old'), join(folder, 'new'));
  await expect(app.call('viewer.frame', { clipId, frame: 0 })).rejects.toMatchObject({
    code: 'file-missing',
  });
  await app.until(() => missing().every(Boolean));

  const relink = (path: string) => app.call('clips.relink', { clipId, file: app.chosen(path) });
  await expect(relink(makeClip(folder, 'short.mkv', { frames: 5 }))).rejects.toThrow(/5 frames.*12 frames/);
  await relink(join(folder, 'new', 'a.mkv'));
  expect(missing()).toEqual([false, false]);
  expect((await app.call('viewer.frame', { clipId, frame: 11 })).rgba).toHaveLength(64 * 48 * 4);
});

test('a file that does not open says why, and leaves the open project in place', async () => {
  const folder = userFolder();
  const [notes, broken] = [join(folder, 'notes.mp4'), join(folder, 'broken.lacuna')];
  for (const path of [notes, broken]) writeFileSync(path, 'Not what its name says.');
  const app = await startServices(notes);
  expect(app.state()).toMatchObject({
    project: null,
    openFailure: { message: expect.stringContaining('notes.mp4') },
  });
  await app.call('app.dismissFailure', {});
  await app.call('project.create', { file: app.saved(join(folder, 'mine'), 'project') });
  await expect(app.call('project.take', { file: app.chosen(broken) })).rejects.toMatchObject({
    code: 'project-damaged',
  });
  expect(app.state()).toMatchObject({ openFailure: null, project: { path: join(folder, 'mine.lacuna') } });
  expect(await app.call('app.diagnostics', {})).toMatch(/ffmpeg[^]*project\.take failed \(project-damaged\)/);
});

test('a rejected finding gets its pixels back, and stays rejected after a new search', async () => {
  const scene =
    "color=0x406080:s=128x96,noise=alls=30,boxblur=1,noise=alls=4:allf=t,drawbox=40:30:5:5:white:fill:enable='eq(n,4)'";
  const app = await startServices(makeClip(userFolder(), 'dusty.mkv', { scene }));
  const clipId = app.project().clips[0].id;
  const masks = await app.watchMasks(clipId);
  const find = () => app.call('masks.find', { clipId, range: { from: 0, to: 12 } });
  async function isRepaired() {
    const repairs: Repair[] = [];
    await app.call(
      'viewer.repair',
      { clipId, range: { from: 4, to: 5 } },
      { onUpdate: (repair) => repairs.push(repair) },
    );
    return repairs[0].pieces.length > 0;
  }

  expect([await find(), await isRepaired()]).toEqual([1, true]);
  const rejected = { ...masks()[0], finding: { kind: 'dust', rejected: true } } as const;
  await app.paint(clipId, rejected);
  expect([await find(), await isRepaired(), masks()]).toEqual([0, false, [rejected]]);
  await app.call('history.undo', {});
  expect(await isRepaired()).toBe(true);
  await app.call('history.undo', {});
  expect(await isRepaired()).toBe(false);
});

test('masks go out to a file and come back', async () => {
  const folder = userFolder();
  const app = await startServices(makeClip(folder, 'reel.mkv'));
  const clipId = app.project().clips[0].id;
  await app.paint(clipId, speck('a', 4));
  const path = join(folder, 'masks.mkv');
  await app.call('masks.export', { clipId, range: { from: 0, to: 12 }, file: app.saved(path, 'mask') });
  await app.call('history.undo', {});
  expect(await app.call('masks.import', { clipId, file: app.chosen(path) })).toBe(1);
  expect((await app.watchMasks(clipId))()).toMatchObject([
    { frames: { from: 4, to: 5 }, shape: { kind: 'spans' } },
  ]);
});

test.each([1, 2])(
  'the stored version %i project opens whole, moved along with its footage',
  async (version) => {
    const folder = userFolder();
    const fixture = (name: string) => join(import.meta.dirname, '..', 'projects', `version-${version}`, name);
    for (const name of ['project.lacuna', 'reel.mkv']) copyFileSync(fixture(name), join(folder, name));
    const expected = JSON.parse(readFileSync(fixture('expected.json'), 'utf8'));
    const app = await startServices(join(folder, 'project.lacuna'));

    expect(app.project()).toMatchObject(expected.project);
    const [{ id: clipId, path }] = app.project().clips;
    expect(path).toBe(join(folder, 'reel.mkv'));
    const masks = await app.watchMasks(clipId);
    expect(byId(masks())).toMatchObject(byId(expected.masks));
    expect(await app.call('findings.tally', { clipId })).toMatchObject({
      rejected: 1,
      belowThreshold: expected.belowThreshold ?? 0,
    });
    await app.call('history.redo', {});
    expect(app.project().clips).toEqual([]);
    while (await app.call('history.undo', {}));
    expect(masks()).toEqual([]);
    while (await app.call('history.redo', {}));
    await app.call('history.undo', {});
    expect(byId(masks())).toMatchObject(byId(expected.masks));
  },
);

// These run inside Windows' Node, so they use its own test runner. See run.mts.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import {
  closeSync,
  existsSync,
  mkdirSync,
  openSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { framesIn, makeClip } from '../main/support/clips';
import { speck } from '../main/support/masks';
import { test, WINE } from './workplace';

const FRAMES = 8;
const SHELL_FOLDERS = 'HKCU\\Software\\Microsoft\\Windows\\CurrentVersion\\Explorer\\User Shell Folders';
// On several threads, the geq of npm's old ffmpeg gives stray pixels.
const MOVING_BOX = "geq=lum='255*between(X-6*N,4,8)*between(Y,20,24)':threads=1";

/** Writes the clips and mask.mkv, and gives the flags for that mask. */
function footage(folder: string, ...names: string[]) {
  for (const name of names) makeClip(folder, name, { frames: FRAMES });
  makeClip(folder, 'mask.mkv', { frames: FRAMES, scene: `color=s=64x48,format=gray,${MOVING_BOX}` });
  return ['--mask', 'mask.mkv'];
}

const visible = (folder: string) => readdirSync(folder).filter((name) => name !== '.home');

test('the doctor finds ffmpeg, the kernels and gpu.js', async ({ lacuna }) => {
  const { code, checks } = await lacuna('doctor');
  assert.equal(code, 0, JSON.stringify(checks));
  assert.match(checks[0].detail, /ffmpeg\.exe$/);
});

test('a speck is found, restored and measured', async ({ lacuna, path }) => {
  const scene =
    "color=s=96x64,format=gray,geq=lum='110+40*sin((X+N)/7)*cos(Y/9)':threads=1,noise=alls=2:allf=t";
  const speckOn = "drawbox=40:30:4:4:white:fill:enable='eq(n,4)'";
  makeClip(path(), 'clean.mkv', { frames: 9, scene: `${scene},format=yuv444p` });
  makeClip(path(), '50% été.mkv', { frames: 9, scene: `${scene},format=yuv444p,${speckOn}` });

  assert.equal((await lacuna('detect', '50% été.mkv', '-o', 'masks')).code, 0);
  const restored = await lacuna('restore', '50% été.mkv', '--auto', '-o', 'out.mkv');
  assert.deepEqual([restored.code, restored.frames], [0, 9], restored.stderr);
  const psnrOf = async (name: string) =>
    (await lacuna('evaluate', name, '--truth', 'clean.mkv', '--mask', 'masks')).hole.psnr;
  const [before, after] = [await psnrOf('50% été.mkv'), await psnrOf('out.mkv')];
  assert.ok(after > before + 10, `${before} dB became ${after} dB`);
});

test('numbered frames are written, replaced and read again', async ({ lacuna, path }) => {
  const mask = footage(path(), 'clip.mkv');
  for (const more of [[], ['--force']]) {
    assert.equal((await lacuna('restore', 'clip.mkv', ...mask, '-o', '100% frames', ...more)).code, 0);
  }
  assert.equal((await lacuna('restore', '100% frames', ...mask, '-o', 'out.mp4')).code, 0);
  assert.equal(framesIn(path('out.mp4')), FRAMES);
  assert.deepEqual(visible(path()).sort(), ['100% frames', 'clip.mkv', 'mask.mkv', 'out.mp4']);
});

test("batch expands wildcards, whatever their case, and writes to a drive's root", async (place) => {
  const mask = footage(place.path(), 'tape 10.MKV', 'tape 2.mkv');
  // Under Wine, Z: is the machine's own root, and C: only a folder.
  const root = WINE ? 'C:\\' : place.lateDrive();
  const outputs = ['tape 2-restored.mp4', 'tape 10-restored.mp4'].map((name) => join(root, name));
  place.after(() => outputs.forEach((output) => rmSync(output, { force: true })));

  const { code, stderr, jobs } = await place.lacuna('batch', 'tape*.mkv', ...mask, '-o', root, '--force');
  assert.equal(code, 0, stderr);
  assert.deepEqual(
    jobs.map(({ output }) => output),
    outputs,
  );
  assert.deepEqual(outputs.map(framesIn), [FRAMES, FRAMES]);
});

test('an export over a file that a player holds is kept under a free name', async ({
  lacuna,
  path,
  after,
}) => {
  const mask = footage(path(), 'clip.mkv');
  writeFileSync(path('out.mp4'), 'being watched');
  const player = openSync(path('out.mp4'), 'r');
  after(() => closeSync(player));

  const { code, stderr, output } = await lacuna('restore', 'clip.mkv', ...mask, '-o', 'out.mp4', '--force');
  assert.equal(code, 0, stderr);
  assert.equal(dirname(output), path());
  assert.equal(framesIn(output), FRAMES);
  assert.equal(readFileSync(path('out.mp4'), 'utf8'), 'being watched');
  assert.equal(visible(path()).length, 4);
});

test('a name that Windows refuses is refused with that reason', async ({ lacuna, path, host }) => {
  const mask = footage(path(), 'clip.mkv');
  for (const name of ['what?.mp4', 'clip.mkv:hidden.mp4', 'NUL.mp4']) {
    const { code, error } = await lacuna('restore', 'clip.mkv', ...mask, '-o', name);
    assert.equal(code, 1);
    assert.match(error.message, /Windows (allows no|keeps the name)/);
  }
  assert.match((await lacuna('batch', 'clip.mkv', ...mask, '-o', 'what?/out')).error.message, /allows no \?/);
  assert.deepEqual(visible(path()).sort(), ['clip.mkv', 'mask.mkv']);

  const { call } = await host([]);
  const save = { purpose: 'project', folder: path(), name: 'what?.lacuna', replace: false } as const;
  await assert.rejects(call('picker.save', save), /Windows allows no \?/);
});

test("a project on a drive's root outlives its host, and batch restores it", async (place) => {
  footage(place.path(), 'clip.mkv');
  const root = WINE ? 'C:\\' : place.lateDrive();
  const project = join(root, 'reel.lacuna');
  const leftovers = [project, `${project}-journal`, `${project}-cache`];
  place.after(() => leftovers.forEach((path) => rmSync(path, { recursive: true, force: true })));

  const { call, kill } = await place.host([], { LACUNA_FOLDERS: root });
  await call(
    'project.create',
    await call('picker.save', { purpose: 'project', folder: root, name: 'reel.lacuna', replace: true }),
  );
  const [clip] = await call('picker.open', { purpose: 'clips', paths: [place.path('clip.mkv')] });
  const clipId = await call('clips.add', clip);
  await call('masks.edit', { clipId, label: 'Paint', change: { put: [speck('a', 2)] } });
  assert.equal((await place.lacuna('batch', project, '-o', 'out')).jobs[0].error.code, 'project-in-use');

  await kill();
  const { jobs, stderr } = await place.lacuna('batch', project, '-o', 'out');
  assert.deepEqual([jobs[0].status, jobs[0].repairedFrames], ['done', 1], stderr);
});

test('the picker offers a drive with a late letter', async ({ host, lateDrive }) => {
  const root = lateDrive();
  const { places } = await (await host([])).call('picker.list', { purpose: 'clips' });
  assert.ok(
    places.some(({ path }) => path === root),
    JSON.stringify(places),
  );
});

test(
  'a videos folder that has been moved is offered, and holds new projects',
  async ({ host, path, after }) => {
    const reg = (...args: string[]) => execFileSync('reg', args, { stdio: 'ignore' });
    reg('export', SHELL_FOLDERS, path('before.reg'), '/y');
    after(() => reg('import', path('before.reg')));
    mkdirSync(path('Vidéos'));
    reg('add', SHELL_FOLDERS, '/v', 'My Video', '/t', 'REG_EXPAND_SZ', '/d', '%CLOUD%\\Vidéos', '/f');

    const { call } = await host([], { LACUNA_HOME: undefined, APPDATA: path(), CLOUD: path() });
    assert.equal((await call('picker.list', { purpose: 'clips' })).path, path('Vidéos'));
    await call('project.create', {});
    assert.ok(existsSync(path('Vidéos', 'Lacuna')));
  },
  // It changes the user's registry for a moment.
  !WINE && !process.env.CI,
);

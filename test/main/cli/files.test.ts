// The flags that say how a source is read and what is written of it.
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { expect, test } from 'vitest';
import { meanError, probe } from '../../support/media';
import { HEIGHT, WIDTH, workplace } from './command';

const QUICK = '--method guess --backend simd --threads 1';

test('--report and --json give the same true facts, and a name stays text', async () => {
  const { damagedClip, lacuna, path, pixels } = workplace();
  damagedClip(6);
  const name = process.platform === 'win32' ? "a&b'.mkv" : '<img src=x onerror=a()>&".mkv';
  renameSync(path('clip.mkv'), path(name));
  const run = (line) =>
    lacuna(['restore', name, ...`--mask mask.mkv -o out.mkv ${QUICK} ${line}`.split(' ')]);
  expect((await run('--force --report mask.mkv')).stderr).toContain('would overwrite');
  expect([(await run('--report nowhere/r.html')).code, existsSync(path('out.mkv'))]).toEqual([1, false]);

  const { record } = JSON.parse((await run('--report r.html --json')).stdout);
  const sha256 = (file) =>
    createHash('sha256')
      .update(readFileSync(path(file)))
      .digest('hex');
  const sums = [name, 'mask.mkv', 'out.mkv'].map(sha256);
  expect([record.source, record.mask, record.output].map((file) => file.sha256)).toEqual(sums);
  renameSync(path(name), path('clip.mkv'));
  const [before, after] = ['clip.mkv', 'out.mkv'].map(
    (file) => new Uint32Array(Uint8Array.from(pixels(file, 'rgba')).buffer),
  );
  const changed = Array(6).fill(0);
  before.forEach((pixel, i) => (changed[Math.floor(i / (WIDTH * HEIGHT))] += Number(pixel !== after[i])));
  expect(record.changedPixels).toEqual(changed);
  const confidences = record.leastConfident.map(({ confidence }) => confidence);
  expect(confidences.length).toBeGreaterThan(1);
  expect(confidences).toEqual(confidences.toSorted((a, b) => a - b));

  const page = readFileSync(path('r.html'), 'utf8');
  for (const fact of [...sums, record.versions.ffmpeg, 'method guess', '&#38;']) expect(page).toContain(fact);
  expect(page.match(/<img/g)).toHaveLength(2 * confidences.length);
  expect(page.match(/src="data:image\/png;/g)).toHaveLength(2 * confidences.length);
  expect(page).not.toMatch(/<script|href=|https?:/);
});

test('a batch reads its clips as it is told, and has one report that names its failures', async () => {
  const { damagedClip, lacuna, path } = workplace();
  damagedClip(4);
  const flags = '--scan bff --fps 18 --aspect 16:9 --format share --trim 0,0,8,0 --report out/r.html';
  expect((await lacuna(`batch clip.mkv gone.mkv --mask mask.mkv -o out ${flags} ${QUICK}`)).code).toBe(1);
  expect(probe(path('out/clip-restored.mp4')).streams[0]).toMatchObject({
    width: 114,
    height: 56,
    nb_frames: '8',
    avg_frame_rate: '36/1',
  });
  expect(readFileSync(path('out/r.html'), 'utf8')).toMatch(/scan bottom-first[^]*Not restored[^]*gone.mkv/);
});

test('a scan keeps its names and has its gaps rebuilt, and one picture becomes one picture', async () => {
  const { damagedClip, ffmpeg, lacuna, path, pixels } = workplace();
  damagedClip(9);
  mkdirSync(path('scan'));
  ffmpeg('-i clean.mkv -pix_fmt rgb24 -start_number 101 scan/r%d.tif');
  ffmpeg(`-f lavfi -i color=s=${WIDTH / 2}x${HEIGHT / 2},drawbox=4:4:2:2:white -frames:v 1 small.png`);
  const names = readdirSync(path('scan'));
  const [held, truth] = ['scan/r104.tif', 'scan/r105.tif'].map((file) => pixels(file));
  rmSync(path('scan/r105.tif'));

  const mask = `--mask small.png --scale-mask ${QUICK}`;
  const { stderr } = await lacuna(`restore scan -o out --keep-names --gaps rebuild ${mask}`);
  expect(stderr).toContain('1 number is missing: 105.');
  expect(readdirSync(path('out'))).toEqual(names);
  expect(meanError(pixels('out/r105.tif'), truth)).toBeLessThan(0.6 * meanError(held, truth));

  expect((await lacuna('restore scan/r101.tif --mask small.png -o one.png')).stderr).toContain(
    '--scale-mask',
  );
  expect((await lacuna(`restore scan -o one.png ${mask}`)).stderr).toContain('can hold one frame');
  await lacuna(`restore scan/r101.tif -o one.png ${mask}`);
  expect(pixels('one.png')).toHaveLength(3 * WIDTH * HEIGHT);
});

import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync, renameSync, symlinkSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { expect, test } from 'vitest';
import { ffmpegPath } from '../../../worker/media';
import { framesIn } from '../support/clips';
import { HEIGHT, WIDTH, workplace } from './command';

const BUNNY = resolve('../shared/footage/clean/bunny.mp4');

test('the damaged pixels are repaired, and no other changes', async () => {
  const { damagedClip, lacuna, pixels } = workplace();
  damagedClip();
  const { code, stdout, stderr } = await lacuna(
    'restore clip.mkv --mask mask.mkv -o out.mkv --grain 0 --json',
  );
  expect([code, stderr]).toEqual([0, '']);
  expect(JSON.parse(stdout)).toMatchObject({ frames: 12, repairedFrames: 12, losses: [] });

  const [clean, out, mask] = [pixels('clean.mkv'), pixels('out.mkv'), pixels('mask.mkv')];
  expect(out.length).toBe(clean.length);
  const errors = Array.from(out, (value, i) => Math.abs(value - clean[i]));
  expect(errors.some((error, i) => error > 0 && !mask[i])).toBe(false);
  const inHoles = errors.filter((_, i) => mask[i]);
  expect(inHoles.reduce((sum, error) => sum + error) / inHoles.length).toBeLessThan(4);
});

test('parts made with --frames join into exactly the frames, times and sound of a whole run', async () => {
  const { damagedClip, ffmpeg, lacuna, path } = workplace();
  damagedClip(50);
  const restore = async (flags) =>
    expect((await lacuna(`restore clip.mkv --mask mask.mkv ${flags}`)).code).toBe(0);
  await restore('-o whole.mkv');
  const ranges = ['0:17', '17:18', '18:37', '37:60'];
  for (const [part, range] of ranges.entries())
    await restore(`--frames ${range} --threads ${1 + part} -o ${part}.mkv`);

  writeFileSync(path('parts.txt'), ranges.map((_, part) => `file ${part}.mkv\n`).join(''));
  ffmpeg('-f concat -i parts.txt -i clip.mkv -map 0:v -map 1:a -c copy joined.mkv');
  const digest = (name) => ffmpeg(`-i ${name} -vsync 0 -f framemd5 -`).toString().split('\n').sort();
  expect(digest('joined.mkv')).toEqual(digest('whole.mkv'));
  expect((await lacuna('restore clip.mkv --mask mask.mkv --frames 50: -o none.mkv')).stderr).toMatch(
    /has 50 frames/,
  );
});

test('a file is replaced only with --force, and the source and the mask never', async () => {
  const { damagedClip, lacuna, path } = workplace();
  damagedClip(3);
  writeFileSync(path('old.mkv'), 'precious');
  symlinkSync('clip.mkv', path('link.mkv'));
  const contents = () => ['old.mkv', 'clip.mkv', 'mask.mkv'].map((name) => readFileSync(path(name)));
  const before = contents();
  const restore = (flags) => lacuna(`restore clip.mkv --mask mask.mkv ${flags}`);

  expect(await restore('-o old.mkv')).toMatchObject({ code: 1, stderr: expect.stringContaining('--force') });
  for (const name of ['link.mkv', 'mask.mkv']) expect((await restore(`-o ${name} --force`)).code).toBe(1);
  expect(contents()).toEqual(before);
  expect((await restore('-o old.mkv --force')).code).toBe(0);
  expect(framesIn(path('old.mkv'))).toBe(3);
});

test('names are only names, whatever they hold', async () => {
  const { damagedClip, lacuna, path } = workplace();
  damagedClip(3);
  const [source, output] = ['-i http:%d "é".mkv', "-y 映画 '%03d'\x1b[2J.mp4"];
  renameSync(path('clip.mkv'), path(source));
  const { code, stdout } = await lacuna(['restore', '--mask', 'mask.mkv', '-o', output, '--', source]);
  expect(code).toBe(0);
  expect(stdout).not.toContain('\x1b');
  expect(readFileSync(path(output)).includes('moov')).toBe(true);
});

test('a mask that covers everything is refused, and nothing is written', async () => {
  const { damagedClip, ffmpeg, lacuna, path } = workplace();
  damagedClip(3);
  ffmpeg(`-f lavfi -i color=white:${WIDTH}x${HEIGHT} -frames:v 1 white.png`);
  const { code, stderr } = await lacuna('restore clip.mkv --mask white.png -o out.mkv');
  expect(stderr).toMatch(/^.*inverted.*\nlacuna: .*mask.*\n$/i);
  expect([code, existsSync(path('out.mkv'))]).toEqual([1, false]);
});

test('bunny.mp4 with a one-image mask keeps its 132 frames and its 5.1 sound', async ({ skip }) => {
  skip(!existsSync(BUNNY), 'It needs the footage in ../shared.');
  const { ffmpeg, lacuna, path } = workplace();
  symlinkSync(BUNNY, path('bunny.mp4'));
  ffmpeg('-i bunny.mp4 -vf drawbox=c=black:t=fill,drawbox=60:40:24:16:white:t=fill -frames:v 1 logo.png');
  expect((await lacuna('restore bunny.mp4 --mask logo.png -o out.mp4 --preset fast --crf 35')).code).toBe(0);
  expect(framesIn(path('out.mp4'))).toBe(132);
  expect(spawnSync(ffmpegPath(), ['-i', path('out.mp4')]).stderr.toString()).toMatch(/Audio: aac.* 5\.1/);
  const sound = (name) => ffmpeg(`-i ${name} -map 0:a -c copy -f md5 -`).toString();
  expect(sound('out.mp4')).toBe(sound('bunny.mp4'));
});

test('--grow widens the mask by so much, and --overlay spares what is not the overlay', async () => {
  const { damagedClip, ffmpeg, lacuna, pixels } = workplace();
  damagedClip(16);
  const columnsChangedBy = async (flags: string, source: string) => {
    expect((await lacuna(`restore ${source} ${flags} -o out.mkv --force`)).code).toBe(0);
    const [before, after] = [pixels(source), pixels('out.mkv')];
    const changed = [...before.keys()].filter((at) => before[at] !== after[at]);
    return [...new Set(changed.map((at) => Math.floor(at / 3) % WIDTH))].sort((a, b) => a - b);
  };
  const box = (name: string, shape: string) =>
    ffmpeg(
      `-f lavfi -i color=black:${WIDTH}x${HEIGHT},format=rgb24,drawbox=${shape}:white:fill -frames:v 1 ${name}`,
    );

  box('bar.png', '40:20:2:20');
  expect(await columnsChangedBy('--mask bar.png --grow 2', 'clean.mkv')).toEqual([38, 39, 40, 41, 42, 43]);

  box('loose.png', '20:10:50:40');
  ffmpeg(
    '-i clean.mkv -i bar.png -filter_complex [0]format=gbrp[a];[1]format=gbrp[b];[a][b]blend=all_mode=lighten -c:v ffv1 -pix_fmt bgr0 logo.mkv',
  );
  const columns = await columnsChangedBy('--overlay loose.png', 'logo.mkv');
  expect(columns).toEqual(expect.arrayContaining([40, 41]));
  expect(columns.length).toBeLessThan(10);
});

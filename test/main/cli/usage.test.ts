import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { exportSettings, restoreSettings } from '../../../main/cli/options';
import { frameRange } from '../../../main/cli/parsers';
import { createProgram } from '../../../main/cli/program';
import { progressLine } from '../../../main/cli/progress-line';
import { workplace } from './command';

test.for([
  ['restore a.mkv -o b.mkv', /--mask or --auto/],
  ['restore a.mkv --auto', /--output/],
  ['restore a.mkv --auto -o b.mkv --grain 2', /--grain.*<=1/],
  ['restore a.mkv --auto -o b.mkv --threads 1.5', /whole number/],
  ['restore a.mkv --auto -o b.mkv --method magic', /auto, guess, paper/],
  ['restore a.mkv --mask m.png -o b.mkv --find dust', /--find needs --auto/],
  ['restore a.mkv -o b.mkv --denoise 1.5', /--denoise.*<=1/],
  ['restore a.mkv -o b.mkv --denoise 1 --edges crop', /--edges needs --stabilise/],
  ['detect a.mkv -o b.mkv --find dust,moths', /dust, scratch, pixels/],
  ['restor a.mkv', /no command or file named “restor”/],
])('lacuna %s is refused in one line', async ([line, reason]) => {
  const { code, stdout, stderr } = await workplace().lacuna(line);
  expect([code, stdout]).toEqual([2, '']);
  expect(stderr).toMatch(/^lacuna: .*\n$/);
  expect(stderr).toMatch(reason);
});

test('with --json, a failure is JSON too', async () => {
  const { code, stdout } = await workplace().lacuna('restore gone.mkv --auto -o b.mkv --json');
  expect(code).toBe(1);
  expect(JSON.parse(stdout)).toEqual({
    error: { code: 'file-missing', message: expect.stringContaining('gone.mkv') },
  });
});

test('a range of frames may leave out either end, but is never empty', () => {
  expect([frameRange('3:5'), frameRange(':5'), frameRange('3:').from]).toEqual([
    { from: 3, to: 5 },
    { from: 0, to: 5 },
    3,
  ]);
  for (const text of ['5:5', '6:5', '5', '-1:5', '1.5:3', 'a:b', ':0', ''])
    expect(() => frameRange(text)).toThrow(/A:B/);
});

test("the output's name picks the format", () => {
  const names = ['a.MP4', 'a.mkv', 'a.mov', 'frames', 'reel.v2/'];
  expect(names.map((name) => exportSettings(name, {}).format)).toEqual([
    'h264',
    'ffv1',
    'prores',
    'png',
    'png',
  ]);
  expect(exportSettings('a.mp4', { format: 'hevc' }).format).toBe('hevc');
  expect(() => exportSettings('a.avi', {})).toThrow(/\.avi/);
});

test("flags change only what they name of a project's settings", () => {
  const stored = restoreSettings({ preset: 'best', rank: 4, alpha: 2 });
  expect(restoreSettings({ grain: 0, rank: 9 }, stored)).toEqual({
    ...stored,
    grain: 0,
    solver: { rank: 9, alpha: 2 },
  });
});

test("a correction's flag overrules a project in every shot, and leaves its other strengths", () => {
  const shot = { range: { from: 5, to: 9 }, deflicker: 0.5, stabilise: 0, denoise: 1 };
  const stored = { corrections: { deflicker: 1, stabilise: 0, denoise: 0, edges: 'crop', shots: [shot] } };
  expect(restoreSettings({ denoise: 0.3 }, stored).corrections).toEqual({
    ...stored.corrections,
    denoise: 0.3,
    shots: [{ ...shot, denoise: 0.3 }],
  });
});

test('a progress line fits any terminal', () => {
  const lineIn = (columns) =>
    progressLine('reel.mov'.repeat(9), { stage: 'exporting', done: 5, total: 10 }, 4000, columns);
  for (let columns = 1; columns < 160; columns++) expect(lineIn(columns).length).toBeLessThan(columns);
  expect(lineIn(80)).toMatch(/^reel.* █{12}░{12} {2}exporting 5\/10, 1 h 7 min left$/);
});

test('the manual names every command and flag', () => {
  const manual = readFileSync('docs/command-line.md', 'utf8');
  const program = createProgram({});
  for (const command of program.commands) expect(manual).toContain(`lacuna ${command.name()}`);
  for (const { long } of [program, ...program.commands].flatMap(({ options }) => options))
    expect(manual).toContain(long);
});

test('through npm, paths are relative to where it was run, and stdout holds only the result', () => {
  const { damagedClip, folder, path } = workplace();
  damagedClip(2);
  const line = 'run -s lacuna -- restore clip.mkv --mask mask.mkv -o out.mkv --json'.split(' ');
  const stdout = execFileSync('npm', ['--prefix', process.cwd(), ...line], { cwd: folder, encoding: 'utf8' });
  expect(JSON.parse(stdout)).toMatchObject({ output: path('out.mkv'), frames: 2 });
  expect(existsSync(path('out.mkv'))).toBe(true);
});

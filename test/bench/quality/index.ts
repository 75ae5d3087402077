import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, parse } from 'node:path';
import { crc32 } from 'node:zlib';
import { Command } from 'commander';
import { z } from 'zod';
import { numberIn } from '../../../main/cli/parsers';
import { Chance } from '../../../scripts/ageing/chance';
import { createRaster, type Raster } from '../../../scripts/ageing/raster';
import { readRgb } from '../../../worker/evaluate/rgb';
import { sampleFootage } from '../../../worker/sample';
import { mean } from '../../../worker/statistics';
import { FRAMES, SUITES, type Case } from './cases';
import { CODINGS, readPictures, writePictures } from './files';
import { writeSheet } from './sheet';

const SIZE = { width: 480, height: 272 };

const program = new Command('npm run bench:quality --')
  .description("Ages clean clips, and scores Lacuna beside ffmpeg's filters. See docs/quality.md.")
  .argument('[clips...]', `clean clips of ${2 * FRAMES} frames or more (default: the built-in scene)`)
  .option('--seed <number>', 'for the damage', numberIn(z.int()), 1)
  .option('--only <pattern>', 'the cases to run, such as "dirt|stamp"', '')
  .option('--flags <flags>', 'more flags for Lacuna, such as "--preset best"', '')
  .option('--output <folder>', 'for tables.md, and a sheet for each case', '.cache/quality')
  .parse();
const { seed, only, flags: moreFlags, output } = program.opts();
const folder = mkdtempSync(join(tmpdir(), 'lacuna-quality-'));
process.on('exit', () => rmSync(folder, { recursive: true, force: true }));

async function writeScene(path: string): Promise<string> {
  const footage = sampleFootage({ damaged: false, worn: false, frameCount: 2 * FRAMES });
  const pixels = footage.layout.width * footage.layout.height;
  const [pictures, planes] = [[] as Raster[], new Float32Array(3 * pixels)];
  for await (const frame of footage.read({ from: 0, to: footage.frameCount }, new AbortController().signal)) {
    const picture = createRaster(footage.layout);
    readRgb(frame, footage.layout, planes);
    planes.forEach(
      (value, at) => (picture.values[3 * (at % pixels) + Math.floor(at / pixels)] = 255 * value),
    );
    pictures.push(picture);
  }
  writePictures(path, pictures, CODINGS.rgb);
  return path;
}

/** Each measure of Lacuna's result, and of the peer's. */
async function score(name: string, { age, flags, peer, analysis, measures }: Case, clean: Raster[]) {
  const aged = age(clean, new Chance(seed + crc32(name)));
  const { marked, coding = 'film' } = aged;
  const [truthFile, wornFile, maskFile, resultFile] = ['truth', 'worn', 'mask', 'result'].map((role) =>
    join(folder, `${role}.mkv`),
  );
  writePictures(truthFile, aged.truth, CODINGS[coding === 'compressed' ? 'film' : coding]);
  writePictures(wornFile, aged.worn, CODINGS[coding]);
  if (marked) writePictures(maskFile, marked, ['-c:v', 'ffv1']);
  const all = [...flags, ...(marked ? [maskFile] : []), ...moreFlags.split(' ').filter(Boolean)];
  execFileSync(process.execPath, ['dist/cli.cjs', 'restore', wornFile, '-o', resultFile, '--force', ...all], {
    stdio: 'pipe',
  });

  const read = (path: string, filter?: string) => readPictures(path, SIZE, aged.truth.length, filter);
  const outcome = {
    truth: await read(truthFile),
    worn: await read(wornFile),
    result: await read(resultFile),
    marked,
  };
  if (analysis) await read(wornFile, analysis);
  const filter = peer?.(aged);
  const theirs = filter === undefined ? undefined : await read(wornFile, filter);
  writeSheet(join(output, `${name}.png`), outcome, theirs);
  return {
    ours: measures.map(({ of }) => of(outcome)),
    theirs: theirs && measures.map(({ of }) => of({ ...outcome, result: theirs })),
    filter: filter?.split(',').at(-1)?.split('=')[0],
  };
}

const clips = new Map<string, Raster[]>();
const fitted = `scale=${SIZE.width}:${SIZE.height}:force_original_aspect_ratio=increase,crop=${SIZE.width}:${SIZE.height}`;
for (const path of program.args.length > 0 ? program.args : [await writeScene(join(folder, 'scene.mkv'))])
  clips.set(parse(path).name, await readPictures(path, SIZE, 2 * FRAMES, fitted));

const lines: string[] = [];
function print(line: string) {
  console.log(line);
  lines.push(line);
}
const printRow = (...cells: string[]) => print(`| ${cells.join(' | ')} |`);
const cellOf = (figures: number[]) => figures.map((figure) => figure.toFixed(1)).join(', ');
const meanOf = (rows: number[][]) => cellOf(rows[0].map((_, i) => mean(rows.map((row) => row[i]))));

mkdirSync(output, { recursive: true });
for (const [suite, all] of Object.entries(SUITES)) {
  const cases = Object.entries(all).filter(([name]) => new RegExp(only).test(name));
  if (cases.length === 0) continue;
  print(`\n## ${suite}\n`);
  const titles = ['Damage', 'Measure', ...clips.keys(), 'Mean', "ffmpeg's mean"];
  printRow(...titles);
  printRow(...titles.map(() => '---'));
  for (const [name, one] of cases) {
    const scores = [];
    for (const [clip, clean] of clips) scores.push(await score(`${clip}-${name}`, one, clean));
    const [{ filter }] = scores;
    printRow(
      one.title,
      one.measures.map(({ unit }) => unit).join(', '),
      ...scores.map(({ ours }) => cellOf(ours)),
      meanOf(scores.map(({ ours }) => ours)),
      filter ? `${meanOf(scores.map(({ theirs }) => theirs!))} (\`${filter}\`)` : '',
    );
  }
}
writeFileSync(join(output, 'tables.md'), `# Seed ${seed}\n${lines.join('\n')}\n`);
console.log(`\nThe tables and the sheets are in ${output}.`);

// Reruns the paper's experiments on a clip: npm run bench:paper -- CLIP
import { execFileSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { Command, InvalidArgumentError, Option } from 'commander';
import { Activation, Preset } from '../../../common/settings';
import { evaluate } from '../../../worker/evaluate';
import { ffmpegPath, openSource } from '../../../worker/media';
import { ThreadPool } from '../../../worker/threads/pool';
import { clipOf, erased, layoutOf, restoreClip, scatteredDamage } from '../../support/algebra/clips';
import { tabulate } from '../../support/algebra/matrices';
import { chartOf } from './chart';

const METHODS = {
  paper: { name: 'QNTTNN', settings: { method: 'paper' } },
  nttnn: { name: 'NTTNN', settings: { method: 'nttnn' } },
  tnn: { name: 'TNN', settings: { method: 'tnn' } },
  // At full rank the first X is the first guess.
  start: {
    name: 'First guess',
    settings: { method: 'paper', solver: { rank: 256, alpha: 1, beta: 1, iterations: 1 } },
  },
};
const STUDY = { rate: 10, solver: { rank: 20, alpha: 10, beta: 10, iterations: 25, tolerance: 0 } };
const FIGURES = { psnr: 'PSNR (dB)', ssim: 'SSIM', rse: 'RSE' };

function numberUnder(limit: number, text: string) {
  if (Number(text) > 0 && Number(text) < limit) return Number(text);
  throw new InvalidArgumentError(`It must lie between 0 and ${limit}.`);
}

const command = new Command('npm run bench:paper --')
  .argument('<clip>')
  .option(
    '--rates <list>',
    'per cent of pixels observed',
    (list) => list.split(',').map((rate) => numberUnder(100, rate)),
    [5, 10, 20, 30],
  )
  .addOption(new Option('--methods <names...>').choices(Object.keys(METHODS)).default(Object.keys(METHODS)))
  .addOption(new Option('--only <part>').choices(['table', 'activations']))
  .addOption(new Option('--preset <name>').choices(Preset.options).default('balanced'))
  .option(
    '--frames <count>',
    'how many to take from the start',
    (count) => Math.ceil(numberUnder(10_000, count)),
    100,
  )
  .option('--full-range', "decode with no range expansion, as the paper's figures imply")
  .option('-o, --out <folder>', 'for the tables and curves', 'test-results/paper')
  .parse();
const options = command.opts();
const { signal } = new AbortController();
const fromUser = (path: string) => resolve(process.env.INIT_CWD ?? '.', path);

async function readRgb(path: string) {
  const { width, height } = (await openSource(path, signal).catch((error) => command.error(error.message)))
    .layout;
  const filter = `scale=flags=bicubic+accurate_rnd+full_chroma_int${options.fullRange ? ':in_range=pc' : ''},format=rgb24`;
  const flags = [
    '-v',
    'error',
    '-i',
    path,
    '-vf',
    filter,
    '-frames:v',
    `${options.frames}`,
    '-vsync',
    '0',
    '-pix_fmt',
    'gbrp',
  ];
  const raw = execFileSync(ffmpegPath(), [...flags, '-f', 'rawvideo', '-'], { maxBuffer: 2 ** 31 });
  const size = 3 * width * height;
  return clipOf(
    layoutOf(width, height),
    tabulate(raw.length / size, (index) => raw.subarray(index * size, (index + 1) * size)),
  );
}

const truth = await readRgb(fromUser(command.args[0]));
const folder = fromUser(options.out);
const pool = new ThreadPool();
mkdirSync(folder, { recursive: true });

/** With no settings, scores the observed pixels alone. */
async function measure(name: string, rate: number, settings?: object) {
  const damage = scatteredDamage(truth, rate / 100);
  const observed = erased(truth, damage);
  const start = performance.now();
  const result = settings
    ? await restoreClip(pool, observed, damage, { ...settings, preset: options.preset })
    : observed;
  const seconds = (performance.now() - start) / 1000;
  const { whole } = await evaluate(result, truth, undefined, signal);
  console.error(`${name} at ${rate} %: ${whole.psnr.toFixed(2)} dB in ${seconds.toFixed(1)} s`);
  return { ...whole, rate, seconds };
}

function publish(file: string, head: string[], rows: string[][]) {
  const table = [head, head.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |\n`).join('');
  writeFileSync(join(folder, file), table);
  console.log(table);
}

async function compareMethods() {
  const rows = [];
  for (const { name, settings } of [...options.methods.map((key) => METHODS[key]), { name: 'Observed' }]) {
    const results = [];
    for (const rate of options.rates) results.push(await measure(name, rate, settings));
    rows.push({ name, results });
  }
  const cells = rows.map(({ name, results }) => [
    name,
    ...results.map(({ psnr, ssim }) => `${psnr.toFixed(2)} / ${ssim.toFixed(4)}`),
  ]);
  publish('methods.md', ['PSNR / SSIM', ...options.rates.map((rate) => `${rate} %`)], cells);
  for (const [figure, label] of Object.entries(FIGURES)) {
    const curves = rows
      .slice(0, -1)
      .map(({ name, results }) => ({ name, points: results.map((result) => [result.rate, result[figure]]) }));
    writeFileSync(join(folder, `${figure}.svg`), chartOf(label, curves));
  }
}

async function compareActivations() {
  const rows = [];
  for (const activation of Activation.options) {
    const { psnr, ssim, seconds } = await measure(activation, STUDY.rate, {
      method: 'paper',
      solver: { ...STUDY.solver, activation },
    });
    rows.push([activation, psnr.toFixed(2), ssim.toFixed(4), seconds.toFixed(1)]);
  }
  publish('activations.md', ['Activation', 'PSNR (dB)', 'SSIM', 'Time (s)'], rows);
}

try {
  if (options.only !== 'activations') await compareMethods();
  if (options.only !== 'table') await compareActivations();
  console.log(`Written to ${folder}`);
} finally {
  await pool.close();
}

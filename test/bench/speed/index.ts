import { availableParallelism, cpus, totalmem } from 'node:os';
import { Argument, Command } from 'commander';
import { z } from 'zod';
import { numberIn } from '../../../main/cli/parsers';
import { ffmpegChecks } from '../../../worker/media';
import { measureKernels } from '../kernels';
import { hasShared, rowsFor, type Row } from './rows';

const NAMES = [...Object.keys(rowsFor(1, '')), 'kernels'];

const program = new Command('npm run bench --')
  .description('Times Lacuna beside its peers, and prints a Markdown table. Use an idle machine.')
  .addArgument(new Argument('[rows...]', 'the rows to measure (default: all)').choices(NAMES))
  .option(
    '--frames <count>',
    'the length of the 1080p clip; short clips are a tenth of it',
    numberIn(z.int().min(10)),
    1000,
  )
  .option('--only <pattern>', 'the cases of the painted suite', '')
  .parse();
const { frames, only } = program.opts();
const wanted = program.args.length > 0 ? program.args : NAMES;

const printRow = (...cells: string[]) =>
  console.log(`| ${cells.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |`);

function printHead(...titles: string[]) {
  printRow(...titles);
  printRow(...titles.map(() => '---'));
}

async function outcomeOf(row: Row): Promise<[string, string]> {
  if (row.needsShared && !hasShared()) return ['not measured: it needs ../shared', ''];
  try {
    const { measured, met } = await row.run();
    return [measured, met ? 'yes' : 'no'];
  } catch (error) {
    console.error(error);
    process.exitCode = 1;
    return ['failed', 'no'];
  }
}

const [ffmpeg] = await ffmpegChecks();
const memory = `${Math.round(totalmem() / 2 ** 30)} GiB`;
console.log(
  `${availableParallelism()} cores of ${cpus()[0].model}, ${memory}, ${process.platform} ${process.arch}.`,
);
console.log(`Node ${process.versions.node}, ffmpeg ${ffmpeg.detail}.`);
console.log('Memory is the resident size of Lacuna and its ffmpegs together.\n');

printHead('Work', 'Against', 'Reach', 'Measured', 'Met');
for (const [name, row] of Object.entries(rowsFor(frames, only))) {
  if (wanted.includes(name)) printRow(row.work, row.against, row.reach, ...(await outcomeOf(row)));
}

if (wanted.includes('kernels')) {
  console.log();
  printHead('Kernel, on one core', 'GFLOP/s');
  for (const { name, gflops } of measureKernels()) printRow(name, gflops.toFixed(1));
}

import { availableParallelism, cpus, totalmem } from 'node:os';
import { Argument, Command } from 'commander';
import { z } from 'zod';
import { numberIn } from '../../../main/cli/parsers';
import { ffmpegChecks } from '../../../worker/media';
import { measureKernels } from '../kernels';
import { rowsFor, type Options, type Row } from './rows';

const NAMES = [...Object.keys(rowsFor({ frames: 1 })), 'kernels'];

const program = new Command('npm run bench --')
  .description('Times Lacuna beside its peers, and prints a Markdown table. Use an idle machine.')
  .addArgument(new Argument('[rows...]', 'the rows to measure (default: all)').choices(NAMES))
  .option('--frames <count>', 'the length of the generated clips', numberIn(z.int().min(10)), 100)
  .option('--film <clip>', 'a clip of old film')
  .option('--peers <folder>', 'the peers, in reference/, and their scorers, in bench/')
  .parse();
const options = program.opts<Options>();
const wanted = program.args.length > 0 ? program.args : NAMES;

const printRow = (...cells: string[]) =>
  console.log(`| ${cells.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |`);

function printHead(...titles: string[]) {
  printRow(...titles);
  printRow(...titles.map(() => '---'));
}

/** Amdahl's law. */
const speedUp = (serialShare: number, cores: number) =>
  `${(1 / (serialShare + (1 - serialShare) / cores)).toFixed(1)}×`;

async function outcomeOf(row: Row): Promise<string[]> {
  if (row.needs && options[row.needs] === undefined) return [`not measured: it needs --${row.needs}`, '', ''];
  try {
    const { measured, serialShare: share } = await row.run();
    if (!share) return [measured, '', ''];
    return [measured, `${Math.round(100 * share)} %`, `${speedUp(share, 8)}, ${speedUp(share, 32)}`];
  } catch (error) {
    console.error(error);
    process.exitCode = 1;
    return ['failed', '', ''];
  }
}

const [ffmpeg] = await ffmpegChecks();
const memory = `${Math.round(totalmem() / 2 ** 30)} GiB`;
console.log(
  `${availableParallelism()} cores of ${cpus()[0].model}, ${memory}, ${process.platform} ${process.arch}.`,
);
console.log(`Node ${process.versions.node}, ffmpeg ${ffmpeg.detail}.`);
console.log('Memory is the resident size of Lacuna and its ffmpegs together.\n');

printHead('Work', 'Against', 'Measured', 'Serial share', 'Allows on 8 and 32 cores');
for (const [name, row] of Object.entries(rowsFor(options))) {
  if (wanted.includes(name)) printRow(row.work, row.against, ...(await outcomeOf(row)));
}

if (wanted.includes('kernels')) {
  console.log();
  printHead('Kernel, on one core', 'GFLOP/s');
  for (const { name, gflops } of measureKernels()) printRow(name, gflops.toFixed(1));
}

import { basename, resolve } from 'node:path';
import type { Command } from 'commander';
import type { Quality } from '../../../common/reports';
import type { Context } from '../context';
import { jsonOption } from '../options';
import { path } from '../parsers';

function describe(region: string, { psnr, ssim, rse }: Quality): string {
  const decibels = psnr === Infinity ? '∞' : psnr.toFixed(2);
  return `${region.padEnd(5)}  PSNR ${decibels} dB  SSIM ${ssim.toFixed(4)}  RSE ${rse.toFixed(4)}`;
}

export function addEvaluate(program: Command, { terminal, workers, signal }: Context): void {
  program
    .command('evaluate')
    .description('measure a result against the clean clip: PSNR, SSIM and RSE')
    .argument('<result>', 'the restored clip', path)
    .requiredOption('--truth <clean>', 'the clip without damage', path)
    .option('--mask <path>', 'also measure the damaged pixels alone', path)
    .addOption(jsonOption())
    .action(async (result: string, { truth, mask }: { truth: string; mask?: string }) => {
      const evaluation = await workers.job.call(
        'evaluate',
        { result: resolve(result), truth: resolve(truth), maskFile: mask && resolve(mask) },
        { signal, onUpdate: terminal.progress(basename(result)) },
      );
      const { whole, hole } = evaluation;
      const lines = [describe('whole', whole), ...(hole ? [describe('hole', hole)] : [])];
      terminal.result(evaluation, lines.join('\n'));
    });
}

import type { Command } from 'commander';
import { version } from '../../../package.json';
import type { Context } from '../context';
import { jsonOption } from '../options';

export function addDoctor(program: Command, { terminal, workers, signal }: Context): void {
  program
    .command('doctor')
    .description('show the ffmpeg, kernels and GPU found')
    .addOption(jsonOption())
    .action(async () => {
      const checks = await workers.job.call('doctor', {}, { signal });
      const width = Math.max(...checks.map(({ name }) => name.length));
      const lines = checks.map(
        ({ name, ok, detail }) => `${ok ? '✓' : '✗'} ${name.padEnd(width)}  ${detail}`,
      );
      const { node } = process.versions;
      const heading = `Lacuna ${version} on Node ${node}, ${process.platform} ${process.arch}`;
      terminal.result({ version, node, checks }, [heading, ...lines].join('\n'));
      terminal.hasFailures = checks.some(({ ok }) => !ok);
    });
}

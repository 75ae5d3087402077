import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import type { Command } from 'commander';
import type { Context } from '../context';
import { describeExport, exportClip } from '../export-clip';
import * as options from '../options';
import { path } from '../parsers';

interface Flags extends options.RunFlags, options.RepairFlags, options.ExportFlags {
  output: string;
}

export function addDemo(program: Command, context: Context): void {
  const { terminal, workers, signal } = context;
  const command = program
    .command('demo')
    .description('restore the built-in sample, with no window')
    .option('-o, --output <out>', 'as for restore', path, 'lacuna-demo.mp4')
    .addHelpText(
      'after',
      '\nTo see before and after side by side:\n  lacuna demo --format comparison\n' +
        'To remove its flicker, shake and grain too:\n  lacuna demo --deflicker 1 --stabilise 1 --denoise 1',
    );
  options.runOptions(command);
  options.repairOptions(command);
  options.exportOptions(command);

  command.action(async (flags: Flags) => {
    const format = options.exportSettings(flags.output, flags);
    const folder = await mkdtemp(join(tmpdir(), 'lacuna-demo-'));
    try {
      const source = join(folder, 'sample.mkv');
      const onUpdate = terminal.progress('The sample');
      const exported = await exportClip(context, {
        source,
        masks: await workers.job.call('sample', { path: source }, { signal, onUpdate }),
        threads: flags.threads,
        settings: options.restoreSettings(flags),
        output: { path: resolve(flags.output), overwrite: !!flags.force },
        export: format,
      });
      terminal.result(exported, describeExport(exported));
    } finally {
      await rm(folder, { recursive: true, force: true });
    }
  });
}

import { resolve } from 'node:path';
import type { Command } from 'commander';
import type { FrameRange } from '../../../common/frames';
import type { Context } from '../context';
import { describeExport, exportClip } from '../export-clip';
import * as options from '../options';
import { path } from '../parsers';
import { Report, reportOption, type ReportFlags } from '../report';

interface Flags extends options.JobFlags, ReportFlags {
  output: string;
  frames?: FrameRange;
}

export function addRestore(program: Command, context: Context): void {
  const command = program
    .command('restore')
    .description('repair a clip')
    .argument('<in>', 'a video, or a folder of numbered frames', path)
    .requiredOption(
      '-o, --output <out>',
      '.mp4 (H.264), .mkv (lossless), .mov (ProRes) or a folder (PNG)',
      path,
    )
    .addOption(options.framesOption());
  options.runOptions(command);
  options.damageOptions(command);
  options.repairOptions(command);
  options.sourceOptions(command);
  options.exportOptions(command);
  command.addOption(reportOption());

  command.action(async (source: string, flags: Flags) => {
    options.checkDamageFlags(command, flags);
    const report = Report.wanted(flags, [source, flags.output, flags.mask, flags.overlay, flags.within]);
    const exported = await exportClip(context, {
      report,
      source: { path: resolve(source), interpretation: options.interpretationOf(flags) },
      range: flags.frames,
      threads: flags.threads,
      ...options.maskFiles(flags),
      detect: options.searchSettings(flags),
      settings: options.restoreSettings(flags),
      output: { path: resolve(flags.output), overwrite: !!flags.force },
      export: options.exportSettings(flags.output, flags, source),
    });
    report?.write();
    context.terminal.result(exported, describeExport(exported));
  });
}

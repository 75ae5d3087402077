import { basename, resolve } from 'node:path';
import type { Command } from 'commander';
import type { FrameRange } from '../../../common/frames';
import { DetectSettings } from '../../../common/settings';
import type { Context } from '../context';
import * as options from '../options';
import { path } from '../parsers';
import { counted } from '../progress-line';

interface Flags extends options.RunFlags, options.SourceFlags, options.SearchFlags {
  output: string;
  frames?: FrameRange;
}

export function addDetect(program: Command, { terminal, workers, signal }: Context): void {
  const command = program
    .command('detect')
    .description('find damage, and write it as a mask')
    .argument('<in>', 'a video, or a folder of numbered frames', path)
    .requiredOption('-o, --output <mask>', '.mkv, a folder (PNG), or .png for one frame', path)
    .addOption(options.framesOption());
  options.runOptions(command);
  options.searchOptions(command);
  options.sourceOptions(command);

  command.action(async (source: string, flags: Flags) => {
    const output = resolve(flags.output);
    const written = await workers.job.call(
      'writeMasks',
      {
        source: { path: resolve(source), interpretation: options.interpretationOf(flags) },
        range: flags.frames,
        threads: flags.threads,
        detect: DetectSettings.parse(flags),
        withinFile: flags.within && resolve(flags.within),
        output: { path: output, overwrite: !!flags.force },
      },
      { signal, onUpdate: terminal.progress(basename(source)) },
    );
    for (const warning of written.warnings ?? []) terminal.note(`${basename(source)}: ${warning}`);
    terminal.result(
      { output, ...written },
      `Wrote ${written.output ?? output}: ${counted(written.pixels, 'damaged pixel')} in ${counted(written.frames, 'frame')}.`,
    );
  });
}

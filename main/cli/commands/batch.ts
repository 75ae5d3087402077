import { existsSync, rmSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import type { Command } from 'commander';
import { Failure, reportOf, type FailureReport } from '../../../common/failure';
import { ExportSettings } from '../../../common/settings';
import { isSameFile, makeFolder, writeFailure } from '../../files';
import { PatchCache } from '../../projects/patch-cache';
import { readPreferences } from '../../services/preferences';
import { clipsOf, isProject, outputPaths, type BatchClip } from '../batch-plan';
import type { Context } from '../context';
import { describeExport, exportClip, type Exported } from '../export-clip';
import * as options from '../options';
import { path } from '../parsers';
import { counted } from '../progress-line';
import { Report, reportOption, type ReportFlags } from '../report';
import { expandWildcards } from '../wildcards';

interface Flags extends options.JobFlags, ReportFlags {
  output: string;
  skipExisting?: boolean;
}

type Outcome = { source: string } & (
  | ({ status: 'done' } & Exported)
  | { status: 'skipped'; output: string }
  | { status: 'failed'; error: FailureReport }
);

function whyUnreported(outcome: Outcome): string[] {
  if (outcome.status === 'done') return [];
  return [`${outcome.source}: ${outcome.status === 'failed' ? outcome.error.message : 'its output exists.'}`];
}

/** Restores clips one after another, each in a process of its own. A clip that fails does not stop the rest. */
class Batch {
  private readonly outcomes: Outcome[] = [];
  private readonly folder: string;
  /** The patches of clips that have no project, kept until the clip is done. */
  private readonly ownCache: string;
  private report?: Report;

  constructor(
    private readonly context: Context,
    private readonly flags: Flags,
  ) {
    this.folder = resolve(flags.output);
    this.ownCache = join(this.folder, '.lacuna-cache');
  }

  async run(inputs: string[]): Promise<Outcome[]> {
    const clips: BatchClip[] = [];
    for (const input of inputs) {
      await this.attempt(resolve(input), async () => void clips.push(...(await clipsOf(input))));
    }
    try {
      makeFolder(this.folder);
    } catch (error) {
      throw writeFailure(error, this.folder);
    }

    const outputs = outputPaths(clips, this.folder, ExportSettings.parse(this.flags).format);
    const { mask, overlay, within } = this.flags;
    const sources = clips.map(({ source }) => source);
    this.report = Report.wanted(this.flags, [...inputs, ...sources, ...outputs, mask, overlay, within]);
    for (const [index, clip] of clips.entries()) {
      await this.attempt(clip.source, () => {
        const output = outputs[index];
        if (clips.some(({ source }) => isSameFile(source, output))) {
          throw new Failure(
            'forbidden',
            `“${basename(output)}” is one of the sources, and is never overwritten.`,
          );
        }
        return this.restore(clip, output, `[${index + 1}/${clips.length}]`);
      });
    }
    this.report?.write(this.outcomes.flatMap(whyUnreported));
    if (!this.context.terminal.hasFailures) rmSync(this.ownCache, { recursive: true, force: true });
    return this.outcomes;
  }

  private async attempt(source: string, work: () => Promise<void>): Promise<void> {
    try {
      await work();
    } catch (error) {
      this.context.signal.throwIfAborted();
      const { code, message, detail, remedy } = reportOf(error);
      const name = basename(source);
      this.context.terminal.complain({
        code,
        detail,
        remedy,
        message: message.includes(name) ? message : `${name}: ${message}`,
      });
      this.outcomes.push({ source, status: 'failed', error: { code, message } });
    }
  }

  private async restore(clip: BatchClip, output: string, place: string): Promise<void> {
    const { context, flags } = this;
    const { source, masks, findings, cuts, cacheFolder = this.ownCache } = clip;
    if (flags.skipExisting && existsSync(output)) {
      context.terminal.note(`${place} Skipped: ${output} exists.`);
      this.outcomes.push({ source, status: 'skipped', output });
      return;
    }
    if (clip.missing) {
      throw new Failure('file-missing', `${source} has moved or changed. Open the project to relink it.`);
    }
    if (clip.halfSearched && !flags.auto) {
      throw new Failure(
        'bad-input',
        'Its search has not finished. Open the project to finish or stop it, or add --auto.',
      );
    }

    const cache = new PatchCache(cacheFolder, () => readPreferences().cacheCap);
    const show = context.terminal.progress(`${place} ${basename(source)}`);
    const order = {
      source: { path: source, interpretation: options.interpretationOf(flags, clip.interpretation) },
      masks,
      findings,
      cuts,
      cacheFolder,
      threads: flags.threads,
      ...options.maskFiles(flags),
      detect: options.searchSettings(flags, clip.detect),
      settings: options.restoreSettings(flags, clip.settings),
      output: { path: output, overwrite: !!flags.force },
      export: ExportSettings.parse(flags),
      report: this.report,
    };
    const exported = await exportClip(context, order, (progress) => {
      cache.grew();
      show(progress);
    });
    await cache.trim();
    context.terminal.note(`${place} ${describeExport(exported)}`);
    this.outcomes.push({ source, status: 'done', ...exported });
  }
}

export function addBatch(program: Command, context: Context): void {
  const command = program
    .command('batch')
    .description('repair the clips of a project, or many files')
    .argument('<inputs...>', 'projects, videos or folders of numbered frames')
    .requiredOption('-o, --output <folder>', 'where each clip is written, as NAME-restored.mp4', path)
    .option('--skip-existing', 'leave out clips whose output exists, to go on after a stop');
  options.runOptions(command);
  options.damageOptions(command);
  options.repairOptions(command);
  options.sourceOptions(command);
  options.exportOptions(command);
  command.addOption(reportOption());

  command.action(async (names: string[], flags: Flags) => {
    const inputs = expandWildcards(names);
    options.checkDamageFlags(command, flags, { hasMasks: inputs.every(isProject) });
    const jobs = await new Batch(context, flags).run(inputs);
    const count = (status: Outcome['status']): number => jobs.filter((job) => job.status === status).length;
    context.terminal.result(
      { jobs },
      `${counted(count('done'), 'clip')} restored, ${count('skipped')} skipped, ${count('failed')} failed.`,
    );
  });
}

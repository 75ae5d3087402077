import { constants } from 'node:os';
import { CommanderError } from 'commander';
import { Failure, reportOf } from '../../common/failure';
import { forkWorker } from '../jobs/fork-worker';
import { Workers } from '../jobs/workers';
import { createProgram } from './program';
import { Terminal } from './terminal';

const FAILED = 1;
const MISUSED = 2;
const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** Runs one command and gives its exit code. */
export async function main(args: string[]): Promise<number> {
  const terminal = new Terminal(args.includes('--json'));
  const workers = new Workers(forkWorker);
  const controller = new AbortController();
  let interrupted: number | undefined;
  for (const name of STOP_SIGNALS) {
    process.on(name, () => {
      interrupted ??= 128 + constants.signals[name];
      controller.abort(new Failure('cancelled', 'Cancelled.'));
    });
  }

  const context = { terminal, workers, signal: controller.signal };
  try {
    await createProgram(context).parseAsync(args, { from: 'user' });
    return terminal.hasFailures ? (interrupted ?? FAILED) : 0;
  } catch (error) {
    if (!(error instanceof CommanderError)) {
      terminal.fail(reportOf(controller.signal.reason ?? error));
      return interrupted ?? FAILED;
    }
    if (error.exitCode === 0) return 0;
    terminal.fail({ code: 'bad-input', message: error.message.replace(/^error: /, '') });
    return MISUSED;
  } finally {
    await workers.stop();
  }
}

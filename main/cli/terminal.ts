import type { FailureCode, FailureReport, Remedy } from '../../common/failure';
import type { Progress } from '../../common/reports';
import { TimeLeft } from '../jobs/time-left';
import { progressLine } from './progress-line';

const REDRAW_MS = 100;
/** A log file gets a line now and then, in place of a bar. */
const LOG_MS = 30_000;
const CLEAR_LINE = '\r\x1b[K';
/** Wide characters may still overrun the line, and a line that wraps could not be redrawn. */
const unwrapped = (line: string): string => `\x1b[?7l${line}\x1b[?7h`;

const HINTS: Partial<Record<FailureCode | Remedy, string>> = {
  'file-exists': 'Add --force to replace it.',
  'scale-mask': 'Add --scale-mask to scale it.',
  internal: 'Set LACUNA_DEBUG=1 for details.',
};

/** A file's name may hold control characters, which a terminal would obey. */
const printable = (text: string): string => text.replace(/[^\P{Cc}\n]/gu, '?');

/** Results go to stdout, as text or as one line of JSON. All else goes to stderr. */
export class Terminal {
  /** Whether the command should end with a failure's exit code. */
  hasFailures = false;
  private readonly live = process.stderr.isTTY && process.env.TERM !== 'dumb';
  private drawnAt = performance.now();
  private barShown = false;

  constructor(private readonly json: boolean) {
    // A reader that has gone, such as `head`, is no reason to stop the work.
    for (const stream of [process.stdout, process.stderr]) stream.on('error', () => {});
  }

  result(data: object, text: string): void {
    this.write(process.stdout, this.json ? JSON.stringify(data) : printable(text));
  }

  note(text: string): void {
    this.write(process.stderr, printable(text));
  }

  /** Reports a failure that the command goes on after. */
  complain({ code, message, detail, remedy }: FailureReport): void {
    this.hasFailures = true;
    this.note(['lacuna:', message, HINTS[remedy ?? code]].filter(Boolean).join(' '));
    if (detail && process.env.LACUNA_DEBUG) this.note(detail);
  }

  /** Reports the failure that ends the command. */
  fail(failure: FailureReport): void {
    this.complain(failure);
    if (this.json) this.result({ error: { code: failure.code, message: failure.message } }, '');
  }

  /** Gives a function that shows the progress of one piece of work. */
  progress(label: string): (progress: Progress) => void {
    const timeLeft = new TimeLeft();
    return (progress) => {
      const secondsLeft = timeLeft.update(progress);
      if (performance.now() - this.drawnAt < (this.live ? REDRAW_MS : LOG_MS)) return;
      this.drawnAt = performance.now();
      const line = progressLine(printable(label), progress, secondsLeft, process.stderr.columns || 120);
      if (!this.live) return this.note(line);
      process.stderr.write(CLEAR_LINE + unwrapped(line));
      this.barShown = true;
    };
  }

  private write(stream: NodeJS.WriteStream, line: string): void {
    if (this.barShown) process.stderr.write(CLEAR_LINE);
    this.barShown = false;
    stream.write(`${line}\n`);
  }
}

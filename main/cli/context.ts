import type { Workers } from '../jobs/workers';
import type { Terminal } from './terminal';

/** What every command works with. */
export interface Context {
  terminal: Terminal;
  workers: Workers;
  /** Aborted by Ctrl+C, or when the process is asked to end. */
  signal: AbortSignal;
}

import type { Runs } from '../../common/masks/runs';
import type { SolverReport } from '../../common/reports';
import type { RestoreSettings } from '../../common/settings';
import type { Footage, MaskTrack } from '../picture/footage';
import type { Frame } from '../picture/frame';
import type { Completer } from '../solver/problem';
import type { ThreadPool } from '../threads/pool';

/** All that a repair depends on, and the means to make it. */
export interface Restoration {
  footage: Footage;
  masks: MaskTrack;
  settings: RestoreSettings;
  pool: ThreadPool;
  completer: Completer;
  /** Where patches are kept. `source` changes whenever the footage does. */
  cache?: { folder: string; source: string };
}

export interface RestoredFrame {
  index: number;
  /** The source frame with its patch applied. It is lent: read-only, and valid until the next one is asked for. */
  frame: Frame;
  damage: Runs;
  /** The patch came from the cache. */
  reused: boolean;
  report?: SolverReport;
}

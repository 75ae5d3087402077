import type { ClipInfo } from '../clip';
import type { FailureReport } from '../failure';
import type { FrameRange } from '../frames';
import type { MaskChange } from '../masks/mask';
import type { Progress, SolverReport } from '../reports';
import type { DetectSettings, ExportSettings, RestoreSettings } from '../settings';

export interface Clip {
  id: string;
  name: string;
  path: string;
  info: ClipInfo;
  /** The source is no longer at its path, or is no longer the same footage. */
  missing: boolean;
  settings: RestoreSettings;
  detect: DetectSettings;
  /** The first frame of each shot but the first; null until the clip has been scanned. */
  cuts: number[] | null;
  /** The in and out points. */
  marked: FrameRange | null;
  playhead: number;
}

export interface Job {
  id: string;
  clipId: string;
  kind: 'restore' | 'export';
  range: FrameRange | null;
  /** `overwrite` is the user's consent to replace a file of that name. */
  output: { path: string; overwrite: boolean; settings: ExportSettings } | null;
  status: 'waiting' | 'running' | 'done' | 'failed' | 'cancelled';
  progress: Progress | null;
  secondsLeft: number | null;
  failure: FailureReport | null;
  report: SolverReport | null;
}

export interface Project {
  name: string;
  path: string;
  clips: Clip[];
  jobs: Job[];
  queuePaused: boolean;
  /** The labels of the steps that undo and redo would take. */
  undo: string | null;
  redo: string | null;
}

export interface RecentProject {
  /** A handle for `project.open`. */
  file: string;
  name: string;
  path: string;
  openedAt: number;
}

/** Everything that the editor shows but masks and pixels. */
export interface AppState {
  host: 'desktop' | 'browser';
  version: string;
  project: Project | null;
  recent: RecentProject[];
  /** Why a file that the system asked Lacuna to open did not open. */
  openFailure: FailureReport | null;
}

/** The first update holds all of a clip's masks; each later one holds a change, whoever made it. */
export type MaskUpdate = MaskChange;

import { z } from 'zod';
import type { ClipInfo } from '../clip';
import type { FailureReport } from '../failure';
import { FrameIndex, type FrameRange } from '../frames';
import type { Interpretation } from '../interpretation';
import type { MaskChange } from '../masks/mask';
import type { Progress, SolverReport } from '../reports';
import type { DetectSettings, ExportSettings, RestoreSettings } from '../settings';
import type { Survey } from '../survey';

export const MAX_NOTE = 2000;

export const Marker = z.object({ frame: FrameIndex, note: z.string().max(MAX_NOTE) });
export type Marker = z.infer<typeof Marker>;

/** Whether the clean-up that a new clip is offered still waits, was taken up, or was put away. */
export const Offer = z.enum(['open', 'taken', 'closed']);
export type Offer = z.infer<typeof Offer>;

export interface Clip {
  id: string;
  name: string;
  path: string;
  /** As the interpretation has it. */
  info: ClipInfo;
  interpretation: Interpretation;
  /** The source is no longer at its path, or is no longer the same footage. */
  missing: boolean;
  settings: RestoreSettings;
  detect: DetectSettings;
  /** The first frame of each shot but the first; null until the clip has been scanned. */
  cuts: number[] | null;
  /** The in and out points. */
  marked: FrameRange | null;
  playhead: number;
  /** In the order of their frames. */
  markers: Marker[];
  /** Null until `clips.survey` has been called. */
  survey: Survey | null;
  offer: Offer;
}

/** How much is marked in a clip. */
export interface ClipContents {
  /** The masks that were drawn and have an effect. */
  drawn: number;
  /** The findings that are repaired. */
  found: number;
  unreviewed: number;
}

export interface Search {
  settings: DetectSettings;
  /** The frames still to be searched, in the order in which they will be. */
  left: FrameRange[];
}

export interface Job {
  id: string;
  clipId: string;
  kind: 'restore' | 'export' | 'find';
  range: FrameRange | null;
  /** `overwrite` is the user's consent to replace a file of that name. */
  output: { path: string; overwrite: boolean; settings: ExportSettings; withReport?: boolean } | null;
  search?: Search;
  status: 'waiting' | 'running' | 'done' | 'failed' | 'cancelled';
  progress: Progress | null;
  secondsLeft: number | null;
  failure: FailureReport | null;
  report: SolverReport | null;
  /** Once it is done: the findings of a search, or the frames that any other job repaired. */
  count?: number;
  /** Once an export is done: what the user should know of it. */
  warnings?: string[];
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
  /** Counts the edits, undos and redos since the project was opened. */
  edits: number;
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

/** What an edit did to a clip's masks. Findings are too many to send, so it tells only where they changed. */
export interface MaskNews {
  /** The change to the masks that are no findings. */
  drawn: MaskChange;
  /** The frames of every mask that was added, altered or removed. */
  touched: FrameRange[];
}

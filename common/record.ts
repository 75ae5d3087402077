import type { ClipInfo } from './clip';
import type { FrameRange } from './frames';
import type { Box } from './geometry';
import type { Interpretation } from './interpretation';
import type { DetectSettings, ExportSettings, RestoreSettings } from './settings';

export interface FileRecord {
  path: string;
  bytes: number;
  /** For a folder, that of the list which `sha256sum` prints for its frames, in their order. */
  sha256: string;
  /** Given for a folder. */
  files?: number;
}

export interface RepairRecord {
  frame: number;
  timecode: string;
  box: Box;
  confidence: number;
}

/** What an export did to a clip, for an archive's records. */
export interface ExportRecord {
  /** ISO 8601. */
  date: string;
  versions: { lacuna: string; ffmpeg: string; node: string };
  source: FileRecord;
  mask?: FileRecord;
  output: FileRecord;
  clip: ClipInfo;
  range: FrameRange;
  settings: {
    interpretation: Interpretation;
    restore: RestoreSettings;
    detect?: DetectSettings;
    masks: Record<string, string | number | boolean | undefined>;
    export: ExportSettings;
  };
  losses: string[];
  warnings: string[];
  /** For each frame of the range, the pixels that differ from the source's before they are encoded. */
  changedPixels: number[];
  /** The least confident first. */
  leastConfident: RepairRecord[];
}

/** A record, with PNG files of the picture around each of its least confident repairs. */
export interface IllustratedRecord {
  record: ExportRecord;
  pictures: { before: Uint8Array; after: Uint8Array }[];
}

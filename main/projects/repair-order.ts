import { CORRECTION_REACH, correctionsIn } from '../../common/corrections';
import { distantFramesOf } from '../../common/distant-frames';
import { widened, type FrameRange } from '../../common/frames';
import { sourceOf, type SourceRef } from '../../common/interpretation';
import type { Mask } from '../../common/masks/mask';
import type { PackedFindings } from '../../common/masks/pages';
import type { RestoreSettings } from '../../common/settings';
import type { StoredClip } from './clip-table';
import { ALL_FRAMES, reachOf } from './mask-table';
import type { ProjectFile } from './project-file';

export interface Footage {
  source: SourceRef;
  cuts?: number[];
}

/** All that a worker needs from the project to repair a clip. Previews, jobs and batches give it alike. */
export interface RepairOrder extends Footage {
  masks: Mask[];
  findings: PackedFindings;
  settings: RestoreSettings;
  cacheFolder: string;
}

/** The cuts that the timeline shows are those that a worker respects. Until there are any, it finds its own. */
export const footageOf = (clip: StoredClip): Footage => ({
  source: sourceOf(clip),
  cuts: clip.cuts ?? undefined,
});

export function repairOrder(
  file: ProjectFile,
  clip: StoredClip,
  range: FrameRange = ALL_FRAMES,
): RepairOrder {
  const { cacheFolder, masks } = file;
  const isCorrected = correctionsIn(clip.settings.corrections, range).length > 0;
  const near = reachOf(isCorrected ? widened(range, CORRECTION_REACH) : range);
  const distant = distantFramesOf(near, clip.info.frameCount).map((from) => ({ from, to: from + 1 }));
  return {
    ...footageOf(clip),
    ...masks.packed(clip.id, near, ...distant),
    settings: clip.settings,
    cacheFolder,
  };
}

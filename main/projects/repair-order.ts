import type { FrameRange } from '../../common/frames';
import type { Mask } from '../../common/masks/mask';
import type { RestoreSettings } from '../../common/settings';
import type { StoredClip } from './clip-table';
import { ALL_FRAMES } from './mask-table';
import type { ProjectFile } from './project-file';

/** All that a worker needs from the project to repair a clip. Previews, jobs and batches give it alike. */
export interface RepairOrder {
  source: string;
  masks: Mask[];
  settings: RestoreSettings;
  cacheFolder: string;
}

export function repairOrder(
  file: ProjectFile,
  clip: StoredClip,
  range: FrameRange = ALL_FRAMES,
): RepairOrder {
  const { id, path: source, settings } = clip;
  return { source, masks: file.masks.near(id, range), settings, cacheFolder: file.cacheFolder };
}

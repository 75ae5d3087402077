import { z } from 'zod';
import type { ClipInfo } from '../clip';
import { Cuts, FrameIndex, FrameRange } from '../frames';
import { SourceRef } from '../interpretation';
import { Mask, MaskChange } from '../masks/mask';
import { PackedFindings } from '../masks/pages';
import type { Picture, Repair } from '../pictures';
import { takes } from '../rpc/contract';
import { DetectSettings, RestoreSettings } from '../settings';
import type { Survey } from '../survey';
import { SoundSpan } from '../sound';

const Source = z.object({ source: SourceRef });
/** Uses the masks that are held when the call arrives: at least those within MAX_REACH of its frames. */
const Repairable = Source.extend({
  findings: PackedFindings.optional(),
  settings: RestoreSettings,
  cacheFolder: z.string(),
  cuts: Cuts,
});

/** The process that serves scrubbing and previews. */
export const viewerApi = {
  probe: takes(Source).gives<ClipInfo>(),
  /** When each frame is shown, in seconds from the first. */
  timestamps: takes(Source).gives<number[]>(),
  sound: takes(Source.extend(SoundSpan.shape)).gives<Uint8Array>(),
  /** `shrink` divides the width and the height, for playback and views that are smaller than the clip. */
  frame: takes(Source.extend({ frame: FrameIndex, shrink: z.int().min(1).max(16) })).gives<Picture>(),
  thumbnail: takes(Source.extend({ frame: FrameIndex, height: z.int().min(1).max(512) })).gives<Picture>(),
  /** Changes the masks that the process holds. Thousands lie within reach of a frame, too many to send for each. */
  holdMasks: takes(MaskChange).gives(),
  /** Sends the repair of each frame of the range, in order. */
  repair: takes(Repairable.extend({ range: FrameRange })).gives<void, Repair>(),
  /** The damaged frames of the range whose repair is in the cache. */
  restored: takes(Repairable.extend({ range: FrameRange })).gives<FrameRange[]>(),
  /** Whether anything is found in an overlay mask. `frame` is looked at first. */
  hasOverlay: takes(Source.extend({ mask: Mask, frame: FrameIndex })).gives<boolean>(),
  /** What the clip needs, going by a little of it. */
  survey: takes(Source).gives<Survey>(),
  /** What a search would find in one frame. */
  findings: takes(
    Source.extend({ frame: FrameIndex, masks: z.array(Mask), settings: DetectSettings, cuts: Cuts }),
  ).gives<Mask[]>(),
};
export type ViewerApi = typeof viewerApi;

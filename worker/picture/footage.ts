import type { PixelLayout } from '../../common/clip';
import type { FrameRange } from '../../common/frames';
import type { Runs } from '../../common/masks/runs';
import type { Frame } from './frame';

/** Pictures, wherever they come from. Several reads may be open at once, and each may be left early. */
export interface Footage {
  readonly layout: PixelLayout;
  readonly frameCount: number;
  /** Yields each frame of the range. A frame is lent: read-only, and valid until the next one is asked for. */
  read(range: FrameRange, signal: AbortSignal): AsyncIterable<Frame>;
}

/** The damaged pixels of each frame of some footage. */
export interface MaskTrack {
  read(range: FrameRange, signal: AbortSignal): AsyncIterable<Runs>;
}

import type { PixelLayout } from '../../../common/clip';
import type { FrameRange } from '../../../common/frames';
import type { Frame } from '../../picture/frame';
import type { StoredLook } from './look';
import type { Container, ProbedStream } from './probe';
import type { Timeline } from './timeline';

export interface Reading {
  range: FrameRange;
  /** The layout to deliver, which need not be the clip's own. */
  layout: PixelLayout;
  /** Runs on the time that other work leaves over. */
  background?: boolean;
}

/** What a video file holds besides its pictures. */
export interface VideoFile extends Container {
  path: string;
  video: ProbedStream;
}

/** A video file or a run of still pictures, opened and indexed. */
export interface Reel {
  codec: string;
  look: StoredLook;
  timeline: Timeline;
  file?: VideoFile;
  read(reading: Reading, signal: AbortSignal): AsyncIterable<Frame>;
}

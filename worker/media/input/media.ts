import type { PixelLayout } from '../../../common/clip';
import type { FrameRange } from '../../../common/frames';
import type { Frame } from '../../picture/frame';
import type { Description } from '../headers/description';
import type { StoredFormat } from './picture-format';
import type { Numbering } from './numbering';
import type { Container, ProbedStream } from './probe';
import type { Recording } from './recording';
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
  recordings: Recording[];
  /** The times that its sound goes with. Those of the pictures are others if the user has changed the rate. */
  timeline: Timeline;
}

/** What a run of still pictures holds besides its pixels. */
export interface Stills extends Numbering {
  /** What the first one's header says. */
  description: Description;
  /** For OpenEXR: each frame's samples as they are stored, in the planes of its layout. */
  readFloats?(range: FrameRange, signal: AbortSignal): AsyncIterable<Float32Array>;
}

/** A video file or a run of still pictures, opened and indexed. */
export interface Media {
  codec: string;
  picture: StoredFormat;
  timeline: Timeline;
  timecode?: string;
  warnings: string[];
  file?: VideoFile;
  stills?: Stills;
  read(reading: Reading, signal: AbortSignal): AsyncIterable<Frame>;
}

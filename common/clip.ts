import type { FrameRange } from './frames';
import type { Scan } from './interpretation';

/** How a decoded picture lies in memory. Pictures are turned the way the clip is shown, and never scaled. */
export interface PixelLayout {
  width: number;
  height: number;
  /** The planes are Y; or Y, Cb, Cr; or G, B, R, in ffmpeg's order. Alpha, if any, comes last. */
  model: 'grey' | 'yuv' | 'rgb';
  /** 8 to 16. A sample of more than 8 bits takes two bytes. */
  bits: number;
  /** log2 of the chroma subsampling: 1 and 1 for 4:2:0. */
  chromaShiftX: number;
  chromaShiftY: number;
  alpha: boolean;
  matrix: 'bt601' | 'bt709' | 'bt2020';
  fullRange: boolean;
  scan: Scan;
}

/** What the editor and the project need to know about a clip. */
export interface ClipInfo {
  layout: PixelLayout;
  frameCount: number;
  /** The mean rate, for time codes. Never used to find a frame. */
  frameRate: number;
  duration: number;
  /** A pixel's width over its height, as shown. */
  pixelAspect: number;
  codec: string;
  soundTracks: number;
  /** Of the first frame, if the source has one: see common/timecode.ts. */
  timecode?: string;
  /** What the user should know of the source, one sentence each. */
  warnings?: string[];
  /** The frames of an image sequence that have no file. A video file has no such list. */
  missing?: FrameRange[];
  /** Clips that project format 1 stored have none. */
  detected?: Detected;
}

/** What a clip is taken for where its interpretation is silent. */
export interface Detected {
  scan: Scan;
  /** What the file says of itself. The pictures overrule it. */
  flaggedScan: Scan;
  /** Film, spread over video fields: in the pictures if it is hard, by flags if it is soft. */
  pulldown?: 'hard' | 'soft';
  frameRate: number;
  pixelAspect: number;
  /** How many numbers an image sequence lacks. */
  gaps: number;
}

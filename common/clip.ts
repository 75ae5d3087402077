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
  scan: 'progressive' | 'top-first' | 'bottom-first';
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
}

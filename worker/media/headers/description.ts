/** What a picture's header says, in terms that outlast a change of format. */
export interface Description {
  icc?: Buffer;
  /** Dots an inch, across and down. */
  resolution?: [number, number];
  frameRate?: number;
  timecode?: string;
  /** DPX's code for the transfer characteristic. */
  dpxTransfer?: number;
  /** The header holds more than the above, which only its own format can keep. */
  hasMore?: boolean;
  /** OpenEXR's picture channels, in ffmpeg's order of planes. */
  floats?: { channels: string[]; half: boolean; others: string[]; overscan: boolean };
}

/** What a written picture is to say of itself. */
export interface Labels extends Description {
  /** The source's own file, if it is of the same kind. All that still holds of its header is kept. */
  original?: Buffer;
  /** How many frames this one comes after the original, which stands in for it. */
  framesAfter?: number;
  /** The pixels have been turned upright, so the original's orientation no longer holds. */
  turned?: boolean;
}

export const isFrameRate = (rate: number): boolean => rate >= 0.1 && rate <= 1000;

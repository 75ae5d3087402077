/** The longest side of a picture, in pixels. */
export const MAX_SIDE = 8192;
export const MAX_FRAMES = 2_000_000;
/** No repair depends on a frame or a mask farther away than this many frames, except on its `distantFrames`. */
export const MAX_REACH = 128;

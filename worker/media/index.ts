export { ffmpegPath } from './ffmpeg/programs';
export { ffmpegChecks } from './ffmpeg/version';
export { changeMark } from './input/fingerprint';
export { checkRange, openSource, type Source } from './input/source';
export { openMaskFile, type MaskFile } from './masks/read';
export { writeMaskTrack } from './masks/write';
export type { Output } from './output/destination';
export { exportClip, writeFootage } from './output/export';
export { exportLosses } from './output/losses';

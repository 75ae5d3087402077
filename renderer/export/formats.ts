import type { Clip } from '../../common/api/state';
import type { ExportFormat } from '../../common/settings';

const FORMAT_NAMES: Record<ExportFormat, string> = {
  share: 'MP4 · plays anywhere',
  h264: 'MP4 · H.264',
  hevc: 'MP4 · HEVC',
  prores: 'MOV · ProRes',
  ffv1: 'MKV · FFV1, lossless',
  png: 'PNG frames',
  tiff: 'TIFF frames',
  dpx: 'DPX frames',
  exr: 'OpenEXR frames',
  comparison: 'MP4 · before and after',
};

/** Only OpenEXR is written as OpenEXR. */
export function formatsFor(clips: Clip[]): Record<ExportFormat, string> {
  const { exr, ...others } = FORMAT_NAMES;
  return {
    ...others,
    ...(clips.every(({ info }) => info.codec === 'exr') && { exr }),
  } as typeof FORMAT_NAMES;
}

const FRAMES = 'A folder of numbered frames, for grading or scanning work.';

export const FORMAT_USES: Record<ExportFormat, string> = {
  share: 'The one to share: for any phone, browser or television.',
  h264: 'Keeps the depth, fields, pixel shape and sound of the source.',
  hevc: 'Smaller files, and the one for HDR. Slower to write.',
  prores: 'For further editing. Large files.',
  ffv1: 'For the archive: every pixel outside the masks equals the source.',
  png: FRAMES,
  tiff: FRAMES,
  dpx: FRAMES,
  exr: 'For OpenEXR sources: every sample outside the masks stays as it is.',
  comparison: 'The original and the repair side by side, to show your work.',
};

export const QUALITY_NAMES = { small: 'Smaller file', high: 'High', highest: 'Highest' };
export type Quality = keyof typeof QUALITY_NAMES;

/** The constant rate factor; left out, the format chooses its own. */
export const CRF: Record<Quality, number | undefined> = { small: 24, high: undefined, highest: 12 };
export const takesQuality = (format: ExportFormat): boolean =>
  ['share', 'h264', 'hevc', 'comparison'].includes(format);

import type { ExportFormat } from '../settings';

/** An image sequence is a folder, and has no extension. */
const EXTENSIONS: Record<ExportFormat, string> = {
  share: '.mp4',
  h264: '.mp4',
  hevc: '.mp4',
  comparison: '.mp4',
  prores: '.mov',
  ffv1: '.mkv',
  png: '',
  tiff: '',
  dpx: '',
  exr: '',
};

export interface FileName {
  stem: string;
  extension: string;
}

/** What the export of a clip is called, unless the user says otherwise. */
export function exportName(clipStem: string, format: ExportFormat): FileName {
  return {
    stem: `${clipStem}-${format === 'comparison' ? 'comparison' : 'restored'}`,
    extension: EXTENSIONS[format],
  };
}

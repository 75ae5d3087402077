import { basename, parse } from 'node:path';
import type { ExportFormat } from '../../common/settings';
import { freePath, isFolder } from '../files';

/** An image sequence is a folder, and has no extension. */
const EXTENSIONS: Record<ExportFormat, string> = {
  h264: '.mp4',
  hevc: '.mp4',
  comparison: '.mp4',
  prores: '.mov',
  ffv1: '.mkv',
  png: '',
  tiff: '',
  dpx: '',
};

export const stemOf = (source: string): string => (isFolder(source) ? basename(source) : parse(source).name);

export function outputName(source: string, format: ExportFormat): { stem: string; extension: string } {
  const stem = `${stemOf(source)}-${format === 'comparison' ? 'comparison' : 'restored'}`;
  return { stem, extension: EXTENSIONS[format] };
}

/** A name for the export of `source` that no file has and that is not `taken` by another job. */
export function freeOutputPath(
  folder: string,
  source: string,
  format: ExportFormat,
  taken: string[],
): string {
  const { stem, extension } = outputName(source, format);
  return freePath(folder, stem, extension, taken);
}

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

/** A name for the export of `source` that no file has and that is not `taken` by another job. */
export function freeOutputPath(
  folder: string,
  source: string,
  format: ExportFormat,
  taken: string[],
): string {
  const name = `${stemOf(source)}-${format === 'comparison' ? 'comparison' : 'restored'}`;
  return freePath(folder, name, EXTENSIONS[format], taken);
}

import { basename, parse } from 'node:path';
import { exportName, type FileName } from '../../common/api/export-name';
import type { ExportFormat } from '../../common/settings';
import { freePath, isFolder } from '../files';

export const stemOf = (source: string): string => (isFolder(source) ? basename(source) : parse(source).name);

export const outputName = (source: string, format: ExportFormat): FileName =>
  exportName(stemOf(source), format);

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

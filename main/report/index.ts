import { accessSync, constants, existsSync } from 'node:fs';
import { basename, dirname, parse } from 'node:path';
import { Failure } from '../../common/failure';
import type { IllustratedRecord } from '../../common/record';
import { isStill } from '../../common/stills';
import { freePath, isFolder, isSameFile, plainName, writeFailure, writeWhole } from '../files';
import { reportPage } from './page';

/** Refuses, before the work starts, a report that could not be written after it. `others` are the job's own files. */
export function checkReportPath(path: string, others: string[], overwrite = false): void {
  const name = `“${basename(path)}”`;
  if (others.some((other) => other === path || isSameFile(other, path))) {
    throw new Failure('forbidden', `The report would overwrite ${name}. Choose another name.`);
  }
  plainName(basename(path));
  if (isFolder(path)) throw new Failure('unwritable', `${name} is a folder. Name the report's file.`);
  if (isStill(path)) throw new Failure('bad-input', `${name} is no name for a page. End it in .html.`);
  if (existsSync(path) && !overwrite) throw new Failure('file-exists', `${name} already exists.`);
  try {
    accessSync(dirname(path), constants.W_OK);
  } catch (error) {
    throw writeFailure(error, path);
  }
}

export const writeReport = (path: string, records: IllustratedRecord[], failures?: string[]): void =>
  writeWhole(path, reportPage(records, failures));

/** Writes the report under a free name beside its export, and gives its path. */
export function writeReportBeside(illustrated: IllustratedRecord): string {
  const { path: output, files } = illustrated.record.output;
  const path = freePath(
    dirname(output),
    `${files === undefined ? parse(output).name : basename(output)}-report`,
    '.html',
  );
  writeReport(path, [illustrated]);
  return path;
}

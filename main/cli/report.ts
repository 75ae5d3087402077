import { resolve } from 'node:path';
import { Option } from 'commander';
import type { IllustratedRecord } from '../../common/record';
import { checkReportPath, writeReport } from '../report';
import { path } from './parsers';

export interface ReportFlags {
  report?: string;
  force?: boolean;
}

export const reportOption = (): Option =>
  new Option('--report <file>', 'write what was changed as an HTML page').argParser(path);

/** The page that `--report` asks for, while its clips are being restored. */
export class Report {
  readonly records: IllustratedRecord[] = [];

  private constructor(readonly path: string) {}

  /** `files` are those that the job reads and writes. */
  static wanted({ report, force }: ReportFlags, files: (string | undefined)[]): Report | undefined {
    if (report === undefined) return undefined;
    checkReportPath(
      resolve(report),
      files.flatMap((file) => (file ? resolve(file) : [])),
      force,
    );
    return new Report(resolve(report));
  }

  write(failures?: string[]): void {
    writeReport(this.path, this.records, failures);
  }
}

import { accessSync, constants, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { delimiter, dirname, join, resolve } from 'node:path';
import { Failure } from '../../../common/failure';
import { builtFile } from '../../build-folder';

export type Program = 'ffmpeg' | 'ffprobe';

function isRunnable(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

function packageFolder(name: string): string | undefined {
  try {
    return dirname(createRequire(resolve(builtFile('worker.cjs'))).resolve(`${name}/package.json`));
  } catch {
    return undefined;
  }
}

/** The folders that may hold a program, best first. */
function* foldersFor(program: Program, preferInstalled: boolean): Generator<string | undefined> {
  const { FFMPEG_PATH, PATH = '' } = process.env;
  const { resourcesPath } = process as { resourcesPath?: string };
  yield FFMPEG_PATH && dirname(FFMPEG_PATH);
  yield resourcesPath && join(resourcesPath, 'ffmpeg');
  yield packageFolder('ffmpeg-static');
  const installed = packageFolder(`@${program}-installer/${process.platform}-${process.arch}`);
  if (preferInstalled) yield installed;
  yield* PATH.split(delimiter);
  yield installed;
}

export function findProgram(program: Program, preferInstalled = false): string {
  const variable = `${program.toUpperCase()}_PATH`;
  const chosen = process.env[variable];
  if (chosen) {
    if (isRunnable(chosen)) return resolve(chosen);
    throw new Failure(
      'ffmpeg-missing',
      `${variable} names "${chosen}", which is not a program that can run.`,
    );
  }
  const file = process.platform === 'win32' ? `${program}.exe` : program;
  for (const folder of foldersFor(program, preferInstalled)) {
    if (folder && isRunnable(join(folder, file))) return resolve(folder, file);
  }
  throw new Failure('ffmpeg-missing', `${program} was not found. Install ffmpeg, or set ${variable}.`);
}

export const ffmpegPath = (): string => findProgram('ffmpeg');

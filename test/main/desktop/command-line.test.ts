import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { createProgram } from '../../../main/cli/program';
import { filesIn } from '../../../main/desktop/command-line';
import { commandIn } from '../../../main/desktop/hand-over';

test("a launch's files leave out switches and the app, and may be URLs or start with a dash", () => {
  const url = pathToFileURL(resolve('été 1.mov')).href;
  expect(filesIn(['lacuna', '--no-sandbox', 'a.mp4', url], false)).toEqual([
    resolve('a.mp4'),
    resolve('été 1.mov'),
  ]);
  expect(filesIn(['electron', '--no-sandbox', '.', '--', '-b.mp4'], true)).toEqual([resolve('-b.mp4')]);
});

test("each of the command line's commands is handed over to it, and files are not", () => {
  for (const command of createProgram({}).commands) {
    const words = [command.name(), '-o', 'a b.mp4'];
    expect(commandIn(['lacuna', '--no-sandbox', ...words])).toEqual(words);
  }
  expect(commandIn(['lacuna', 'a.mp4', '--browser'])).toEqual(['a.mp4', '--browser']);
  expect(commandIn(['lacuna', 'frames', 'demo'])).toBeUndefined();
});

import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { filesIn } from '../../../main/desktop/command-line';

test("a launch's files leave out switches and the app, and may be URLs or start with a dash", () => {
  const url = pathToFileURL(resolve('été 1.mov')).href;
  expect(filesIn(['lacuna', '--no-sandbox', 'a.mp4', url], false)).toEqual([
    resolve('a.mp4'),
    resolve('été 1.mov'),
  ]);
  expect(filesIn(['electron', '--no-sandbox', '.', '--', '-b.mp4'], true)).toEqual([resolve('-b.mp4')]);
});

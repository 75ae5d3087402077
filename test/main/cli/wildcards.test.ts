import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { expect, test } from 'vitest';
import { expandWildcards } from '../../../main/cli/wildcards';
import { scratchFolder } from '../support/folders';

const FILES = [
  't10.avi',
  't2.avi',
  '._t2.avi',
  't2xavi',
  'a [1] (é).mov',
  'why?.mp4',
  'whyX.mp4',
  'r1/a.mov',
  'r2/a.mov',
];

test.each([
  ['*.avi', ['t2.avi', 't10.avi']],
  ['t?.avi', ['t2.avi']],
  ['a [1] (?).*', ['a [1] (é).mov']],
  ['r*/a.mov', ['r1/a.mov', 'r2/a.mov']],
  ['why?.mp4', ['why?.mp4']],
  ['*.dv', ['*.dv']],
  ['gone/*.avi', ['gone/*.avi']],
])('%s stands for %j', (pattern, expected) => {
  const folder = scratchFolder();
  for (const path of FILES.map((name) => join(folder, name))) {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, '');
  }
  expect(expandWildcards([join(folder, pattern)]).map((path) => relative(folder, path))).toEqual(expected);
});

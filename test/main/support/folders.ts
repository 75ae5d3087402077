import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';

/** Removed when the test ends, after whatever the test set up later. */
export function scratchFolder() {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'lacuna-main-')));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

import { writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { scratchFolder } from './support/folders';

// test/windows has the same for the registry.
test.runIf(process.platform === 'linux').each([
  ['$HOME/Vidéos', join(homedir(), 'Vidéos')],
  ['/data/\\"old\\" tapes', '/data/"old" tapes'],
  ['$HOME/', join(homedir(), 'Videos')],
  ['nowhere', join(homedir(), 'Videos')],
])('with XDG_VIDEOS_DIR="%s", new projects go below %s', async (value, videos) => {
  const folder = scratchFolder();
  writeFileSync(join(folder, 'user-dirs.dirs'), `# XDG_VIDEOS_DIR="/not"\nXDG_VIDEOS_DIR="${value}"\n`);
  vi.stubEnv('XDG_CONFIG_HOME', folder).stubEnv('LACUNA_HOME', undefined).resetModules();
  onTestFinished(() => void vi.unstubAllEnvs());
  const { projectsFolder } = await import('../../main/user-folders');
  expect(projectsFolder()).toBe(join(videos, 'Lacuna'));
});

import { spawnSync } from 'node:child_process';
import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from '@playwright/test';
import { bareEnvironment, npm, test } from './workspace';

test("the command works from npm's tarball, on the Node that runs npm", ({ folder }) => {
  const [{ filename, files }] = JSON.parse(npm(['pack', '--json', '--pack-destination', folder]));
  expect(files.map(({ path }) => path).filter((path) => path.includes('.cache'))).toEqual([]);
  // ffmpeg-static's download is no part of this test. Without it, the next ffmpeg in line is used.
  writeFileSync(join(folder, 'package.json'), JSON.stringify({ allowScripts: { 'ffmpeg-static': false } }));
  npm(['install', '--prefix', folder, '--prefer-offline', '--no-audit', join(folder, filename)], folder);

  const lacuna = (...args: string[]) =>
    spawnSync(process.env.npm_node_execpath!, [join(folder, 'node_modules/lacuna/dist/cli.cjs'), ...args], {
      cwd: folder,
      env: bareEnvironment(join(folder, 'home')),
      encoding: 'utf8',
    });
  expect(existsSync(join(folder, 'node_modules/.bin/lacuna'))).toBe(true);
  const demo = lacuna('demo', '-o', 'demo.mp4', '--preset', 'fast', '--json');
  expect(demo.stderr).not.toContain('lacuna:');
  expect(JSON.parse(demo.stdout)).toMatchObject({
    output: join(folder, 'demo.mp4'),
    frames: 60,
    repairedFrames: 60,
  });

  // SQLite would crash an old Node.
  writeFileSync(join(folder, 'broken.lacuna'), 'not a project');
  expect(lacuna('batch', 'broken.lacuna', '-o', 'out')).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/Projects need Node|is not a Lacuna project/),
  });
});

import { readdirSync, statSync } from 'node:fs';
import { describe, expect, test, vi } from 'vitest';
import { descendantsOf, HAS_PROC, isAlive, workersOf } from '../support/processes';
import { workplace } from './command';

const PATIENCE = { timeout: 60_000, interval: 20 };

/** A restore that is part of the way through its output, and far from its end. */
async function midExport() {
  const { ffmpeg, folder, path, start } = workplace();
  ffmpeg('-f lavfi -i testsrc2=s=160x120 -frames:v 250 -c:v mpeg4 short.mp4');
  ffmpeg('-stream_loop 99 -i short.mp4 -c copy clip.mp4');
  ffmpeg('-f lavfi -i color=black:160x120,drawbox=60:40:20:20:white:t=fill -frames:v 1 mask.png');
  const inputs = readdirSync(folder);
  const written = () => readdirSync(folder).filter((name) => name !== '.home' && !inputs.includes(name));
  const run = start('restore clip.mp4 --mask mask.png -o out.mkv');
  await vi.waitUntil(() => written().some((name) => statSync(path(name)).size > 0), PATIENCE);
  const helpers = descendantsOf(run.child.pid);
  expect(helpers.length).toBeGreaterThan(1);
  return { ...run, written, allGone: () => vi.waitUntil(() => !helpers.some(isAlive), PATIENCE) };
}

describe.skipIf(!HAS_PROC)('a restore that is stopped leaves no process behind', () => {
  test.for([
    ['SIGINT', 130, 'lacuna: Cancelled.\n'],
    ['SIGTERM', 143, 'lacuna: Cancelled.\n'],
    ['SIGKILL', null, ''],
  ])('nor a file, after %s', async ([signal, code, stderr]) => {
    const { child, ended, written, allGone } = await midExport();
    child.kill(signal);
    expect(await ended).toEqual({ code, stderr, stdout: '' });
    await allGone();
    expect(written()).toEqual([]);
  });

  test('and names the cause when its worker is killed', async () => {
    const { child, ended, written, allGone } = await midExport();
    process.kill(workersOf(child.pid, 'job')[0], 'SIGKILL');
    expect(await ended).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/^lacuna: .*was killed.*\n$/),
    });
    await allGone();
    expect(written()).not.toContain('out.mkv');
  });
});

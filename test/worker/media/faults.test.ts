// Faults while writing, each caused for real.
import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { linkSync, mkdtempSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { buildSync } from 'esbuild';
import { beforeAll, beforeEach, describe, expect, test, vi } from 'vitest';
import { exportClip, openSource } from '../../../worker/media';
import { copy, ffmpeg, make, pattern, scratchFolder, signal, whole } from '../../support/media';
import { useFallback } from './builds';

const at = scratchFolder();
const onWindows = process.platform === 'win32';
let source, folder;

useFallback();
beforeAll(async () => {
  source = await openSource(make(at('source.mkv'), `${pattern(200, '128x128')} -c:v ffv1`), signal);
});
beforeEach(() => void (folder = mkdtempSync(at('out-'))));

/** The ffmpeg processes that work on this test's files. */
function running() {
  const lines = execFileSync('ps', ['-Aww', '-o', 'pid=,args='], { encoding: 'utf8' }).split('\n');
  return lines
    .filter((line) => line.includes(`file:${at()}`))
    .map((line) => ({ pid: parseInt(line), role: line.includes('.partial') ? 'encoder' : 'decoder' }));
}

/** Exports the source, and calls `midway` after a few frames. */
function exportWith(midway, exportSignal = signal) {
  async function* frames() {
    let count = 0;
    for await (const frame of source.read(whole(source), exportSignal)) {
      if (++count === 5) await midway();
      yield frame;
    }
  }
  const output = { path: join(folder, 'out.mkv'), overwrite: false };
  return exportClip(
    { source, range: whole(source), settings: { format: 'ffv1' }, output },
    frames(),
    exportSignal,
  );
}

describe.skipIf(onWindows)('the source', () => {
  test.each([
    ['its own name', () => source.path],
    ['a symbolic link', (path) => symlinkSync(source.path, path) ?? path],
    ['a hard link', (path) => linkSync(source.path, path) ?? path],
    ['a linked folder', (path) => symlinkSync(at(), path) ?? join(path, 'source.mkv')],
  ])('is not overwritten by %s, even when forced', async (_title, reach) => {
    const before = readFileSync(source.path);
    const path = reach(join(folder, 'link'));
    await expect(copy(source, path, 'ffv1', { overwrite: true })).rejects.toMatchObject({
      code: 'forbidden',
    });
    expect(readFileSync(source.path).equals(before)).toBe(true);
  });

  test('is not overwritten when it is a folder of frames, or one of them', async () => {
    ffmpeg(`${pattern(2)} $`, join(folder, '%07d.png'));
    const forbidden = { code: 'forbidden' };
    await expect(copy(folder, folder, 'png', { overwrite: true })).rejects.toMatchObject(forbidden);
    await expect(
      copy(folder, join(folder, '0000001.png'), 'ffv1', { overwrite: true }),
    ).rejects.toMatchObject(forbidden);
    await expect(copy(join(folder, '0000001.png'), folder, 'png', { overwrite: true })).rejects.toMatchObject(
      forbidden,
    );
  });
});

describe('another file', () => {
  const range = { from: 0, to: 2 };

  test('is replaced only with consent', async () => {
    const path = join(folder, 'taken.mkv');
    writeFileSync(path, 'precious');
    await expect(copy(source, path, 'ffv1', { range })).rejects.toMatchObject({ code: 'file-exists' });
    expect(readFileSync(path, 'utf8')).toBe('precious');
    await copy(source, path, 'ffv1', { range, overwrite: true });
    expect((await openSource(path, signal)).frameCount).toBe(2);
  });

  test('that appears during the export is left alone, and the export is kept beside it', async () => {
    expect(await exportWith(() => writeFileSync(join(folder, 'out.mkv'), 'new'))).toEqual({
      path: join(folder, 'out 2.mkv'),
      warnings: ['"out.mkv" already exists. The export is kept as "out 2.mkv".'],
    });
    expect(readFileSync(join(folder, 'out.mkv'), 'utf8')).toBe('new');
    expect((await openSource(join(folder, 'out 2.mkv'), signal)).frameCount).toBe(200);
  });

  test.for([
    ['for a moment is replaced', ['held.mkv']],
    ['for good is left, and the export is kept beside it', ['held 2.mkv', 'held.mkv']],
  ])('that is held %s', async ([, names], { skip }) => {
    // A file that is a mount point cannot be replaced, as one that a player has open cannot on Windows.
    const path = join(folder, 'held.mkv');
    writeFileSync(path, 'playing');
    skip(spawnSync('mount', ['--bind', path, path]).status !== 0, 'only root on Linux can mount');
    const release = () => void spawnSync('umount', [path]);
    async function* frames() {
      yield* source.read(range, signal);
      if (names.length === 1) setTimeout(release, 1000);
    }
    const job = { source, range, settings: { format: 'ffv1' }, output: { path, overwrite: true } };
    const written = await exportClip(job, frames(), signal).finally(release);
    expect(readdirSync(folder)).toEqual(names);
    expect((await openSource(written.path, signal)).frameCount).toBe(2);
  });

  test('keeps its folder from being replaced by frames', async () => {
    const frames = await copy(source, join(folder, 'frames'), 'png', { range });
    await copy(source, frames, 'png', { range: { from: 5, to: 6 }, overwrite: true });
    expect([readdirSync(folder), readdirSync(frames)]).toEqual([['frames'], ['0000005.png']]);
    writeFileSync(join(frames, 'notes.txt'), 'mine');
    await expect(copy(source, frames, 'png', { range, overwrite: true })).rejects.toThrow(
      'holds other files',
    );
  });
});

test('a folder that does not exist is named', async () => {
  await expect(copy(source, join(folder, 'nowhere', 'out.mkv'))).rejects.toThrow('its folder does not exist');
});

test('a name that the disk refuses is refused before a frame is asked for', async () => {
  const frames = { [Symbol.asyncIterator]: () => expect.unreachable() };
  const output = {
    path: join(folder, onWindows ? 'what?.mkv' : `${'long'.repeat(70)}.mkv`),
    overwrite: false,
  };
  const job = { source, range: whole(source), settings: { format: 'ffv1' }, output };
  await expect(exportClip(job, frames, signal)).rejects.toThrow(
    onWindows ? 'no ? in a name' : 'name is too long',
  );
  expect(readdirSync(folder)).toEqual([]);
});

describe.skipIf(onWindows)('nothing is left behind', () => {
  const expectNothingLeft = () => expect([readdirSync(folder), running()]).toEqual([[], []]);

  test.each(['encoder', 'decoder'])('by a killed %s', async (victim) => {
    const kill = () => process.kill(running().find(({ role }) => role === victim).pid, 'SIGKILL');
    await expect(exportWith(kill)).rejects.toMatchObject({
      code: 'ffmpeg-failed',
      message: 'ffmpeg was stopped by SIGKILL before it finished.',
    });
    expectNothingLeft();
  });

  test('by a cancelled export', async () => {
    const cancel = new AbortController();
    await expect(exportWith(() => cancel.abort(), cancel.signal)).rejects.toMatchObject({
      name: 'AbortError',
    });
    expectNothingLeft();
  });

  test.for(['h264', 'ffv1', 'png', 'tiff', 'dpx'])('by a full disk, writing %s', async (format, { skip }) => {
    const mounted = spawnSync('mount', ['-t', 'tmpfs', '-o', 'size=16k', 'tmpfs', folder]).status === 0;
    const range = { from: 0, to: format === 'h264' ? 100 : 1 };
    skip(!mounted, 'a tiny disk can be mounted only by root on Linux');
    try {
      await expect(copy(source, join(folder, 'out'), format, { range })).rejects.toMatchObject({
        code: 'disk-full',
      });
      expectNothingLeft();
    } finally {
      execFileSync('umount', [folder]);
    }
  });

  test('when this process is killed outright, once the next export has run', async () => {
    const contents = `
      import { exportClip, openSource } from './worker/media';
      const { signal } = new AbortController();
      openSource(process.argv[2], signal).then((source) => {
        const range = { from: 0, to: source.frameCount };
        async function* frames() {
          for await (const frame of source.read(range, signal)) {
            yield frame;
            console.log('under way');
            await new Promise((resolve) => setTimeout(resolve, 60_000));
          }
        }
        const output = { path: process.argv[3], overwrite: false };
        return exportClip({ source, range, settings: { format: 'ffv1' }, output }, frames(), signal);
      });`;
    buildSync({
      stdin: { contents, resolveDir: resolve('.') },
      bundle: true,
      platform: 'node',
      outfile: at('export.cjs'),
    });
    const child = spawn(process.execPath, [at('export.cjs'), source.path, join(folder, 'out.mkv')]);
    await once(child.stdout, 'data');
    expect(running()).toHaveLength(2);
    child.kill('SIGKILL');
    await once(child, 'exit');

    await vi.waitFor(() => expect(running()).toEqual([]), { timeout: 30_000, interval: 100 });
    expect(readdirSync(folder)).toEqual([expect.stringMatching(/^\..*\.partial$/)]);
    await copy(source, join(folder, 'next.mkv'), 'ffv1', { range: { from: 0, to: 1 } });
    expect(readdirSync(folder)).toEqual(['next.mkv']);
  });
});

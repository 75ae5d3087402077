// What a scan keeps: headers, names, numbers and floating-point samples.
import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { exportClip, exportLosses, openMaskFile, openSource } from '../../../worker/media';
import { ffmpegDialect } from '../../../worker/media/ffmpeg/version';
import { describe } from '../../../worker/media/headers';
import {
  copy,
  digestsOf,
  framesOf,
  make,
  pattern,
  probe,
  scratchFolder,
  signal,
  whole,
} from '../../support/media';
import { onEachBuild } from './builds';
import { dpxScan, exrOf, folderOf, ICC, tiffScan } from './scans';

const at = scratchFolder();
const open = (path, interpretation = {}) => openSource({ path, interpretation }, signal);
const filesIn = (folder) => readdirSync(folder).map((name) => readFileSync(join(folder, name)));
const keepNames = { keepNames: true };

onEachBuild((name) => {
  const out = (file) => at(`${name}-${file}`);

  test.concurrent.each(['gbrp10be', 'gbrp10le', 'rgb48le', 'gbrp12be'])(
    'a DPX scan in %s comes back byte for byte',
    async (pixels) => {
      const source = await open(dpxScan(out(pixels), pixels, 2));
      const result = await copy(source, out(`${pixels}-out`), 'dpx', keepNames);
      expect(exportLosses(source, { format: 'dpx', ...keepNames })).toEqual([]);
      expect(readdirSync(result)).toEqual(readdirSync(source.path));
      expect(filesIn(result)).toEqual(filesIn(source.path));
      await copy(source, result, 'dpx', { ...keepNames, overwrite: true });
    },
  );

  test.concurrent('a DPX scan gives video its rate and timecode, and names what is lost', async () => {
    const source = await open(dpxScan(out('dpx')));
    const [video] = probe(
      await copy(source, out('dpx.mov'), 'prores', { range: { from: 2, to: 7 } }),
    ).streams;
    expect(video).toMatchObject({ avg_frame_rate: '18/1', tags: { timecode: '01:20:00:02' } });
    expect(video.color_transfer).not.toBe('linear');
    expect(exportLosses(source, { format: 'ffv1' }).join()).toMatch(/DPX headers.*printing density/);
    expect(exportLosses(source, { format: 'dpx' })).toEqual([expect.stringContaining('--keep-names')]);
  });

  test.concurrent('video gives DPX its rate and timecode', async () => {
    const path = make(out('video.mov'), `${pattern(3)} -c:v prores_ks -timecode 10:00:00:24`);
    const folder = await copy(path, out('from-video'), 'dpx', { range: { from: 1, to: 3 } });
    expect((await open(folder)).info).toMatchObject({ frameRate: 25, timecode: '10:00:01:00' });
    expect(describe('dpx', filesIn(folder)[1])).toMatchObject({ timecode: '10:00:01:01', dpxTransfer: 0 });
  });

  test.concurrent('missing numbers are named, and keep their places', async () => {
    const folder = dpxScan(out('gaps'));
    const names = readdirSync(folder);
    for (const gone of names.slice(2, 4)) rmSync(join(folder, gone));
    const source = await open(folder);
    expect(source.info).toMatchObject({
      frameCount: 7,
      missing: [{ from: 2, to: 4 }],
      warnings: [expect.stringContaining('86402–86403')],
    });
    const result = await copy(source, out('gaps-out'), 'dpx', keepNames);
    expect(readdirSync(result)).toEqual(names);
    expect(filesIn(result).map((file) => describe('dpx', file).timecode)).toEqual(
      names.map((_, i) => `01:20:00:0${i}`),
    );
    expect((await open(folder, { gaps: 'close' })).frameCount).toBe(5);

    // One mask for each file that there is.
    const masks = folderOf(
      out('gap-masks'),
      '%d.png',
      '-f lavfi -i color=s=34x16,format=gray,geq=255*eq(X\\,N) -frames 5',
    );
    const runs = await Array.fromAsync(
      (await openMaskFile(masks, source, signal)).read(whole(source), signal),
    );
    expect(runs.map(([x]) => x)).toEqual([0, 1, undefined, undefined, 2, 3, 4]);
  });

  test.concurrent(
    'resolution and profile go from TIFF to TIFF, to PNG, to one picture and back',
    async () => {
      let source = await open(tiffScan(out('tiff')));
      const pixels = await digestsOf(source);
      const kept = await copy(source, out('tiff-kept'), 'tiff', keepNames);
      expect(readdirSync(kept)).toEqual(['scan_1001.tif', 'scan_1002.tif', 'scan_1003.tif']);
      expect(probe(join(kept, 'scan_1002.tif'), '-show_frames').frames[0].tags.artist).toBe('An archive ');
      expect(exportLosses(source, { format: 'ffv1' }).join()).toMatch(/ICC profile.*2400 dpi/);

      source = await open(kept);
      for (const [format, file] of [
        ['png', 'png'],
        ['png', 'one.png'],
        ['tiff', 'one.tif'],
      ]) {
        const range = file === 'png' ? whole(source) : { from: 0, to: 1 };
        source = await open(await copy(source, out(file), format, { range }));
        expect(statSync(source.path).isFile()).toBe(file !== 'png');
        expect(source.media.stills.description).toMatchObject({ icc: ICC, resolution: [2400, 2400] });
        expect(await digestsOf(source)).toEqual(pixels.slice(0, range.to));
      }
    },
  );

  test.concurrent.for([
    ['float', 'BGR', 4],
    ['half', 'ABGR', 2],
    ['grey', 'Y', 4],
  ])(
    'OpenEXR in %s changes only in the sample that was repaired',
    async ([kind, channels, bytes], { expect }) => {
      const count = 160 * channels.length;
      // From below black to far above white.
      const samples =
        bytes === 4
          ? Float32Array.from({ length: count }, (_, i) => 1.03 ** (i - 200) - 0.01)
          : Uint16Array.from({ length: count }, (_, i) => (i % 7 ? 47 * i : 0x8000 + i));
      mkdirSync(out(kind));
      for (const file of ['f1.exr', 'f2.exr']) writeFileSync(join(out(kind), file), exrOf(samples, channels));
      if (!(await ffmpegDialect()).halfFloatBits)
        return expect(open(out(kind))).rejects.toThrow('ffmpeg 4.4');

      const source = await open(out(kind));
      const frames = await framesOf(source);
      frames[1].writeUInt16LE(Math.round(0.7354 * 65535), 2 * 5);
      const output = { path: out(`${kind}-out`), overwrite: false };
      await exportClip(
        { source, range: whole(source), settings: { format: 'exr', ...keepNames }, output },
        frames,
        signal,
      );
      const result = await open(output.path);
      const floatsOf = ({ media }) =>
        Array.fromAsync(media.stills.readFloats(whole(source), signal), (floats) => [...floats]);
      const [before, after] = [await floatsOf(source), await floatsOf(result)];
      expect(Math.max(...before[0])).toBeGreaterThan(kind === 'grey' ? 0.2 : 100);
      expect(after).toEqual([before[0], before[1].with(5, expect.closeTo(0.5, 3))]);
      expect([result.info.frameRate, filesIn(output.path)[1].includes('An archive')]).toEqual([18, true]);
      expect(probe(await copy(source, out(`${kind}.mp4`), 'share')).streams[0].nb_frames).toBe('2');
    },
  );
});

test('numbers that count in tens, or that are mostly missing, are frames in a row', async () => {
  const folder = folderOf(at('tens'), '%d0.png', pattern(3, '16x16'));
  expect((await open(folder)).info).toMatchObject({ frameCount: 3, warnings: [] });
  renameSync(join(folder, '30.png'), join(folder, '900.png'));
  expect((await open(folder)).info).toMatchObject({
    frameCount: 3,
    warnings: [expect.stringContaining('closed up')],
  });
});

test('a frame whose header is damaged is written all the same, with a warning', async () => {
  const folder = tiffScan(at('damaged'));
  const bytes = readFileSync(join(folder, 'scan_1002.tif'));
  bytes.writeUInt16BE(60_000, 8);
  writeFileSync(join(folder, 'scan_1002.tif'), bytes);
  const source = await open(folder);
  const output = { path: at('damaged-out'), overwrite: false };
  const job = { source, range: whole(source), settings: { format: 'tiff' }, output };
  const { warnings } = await exportClip(job, source.read(whole(source), signal), signal);
  expect([warnings, readdirSync(output.path).length]).toEqual([
    [expect.stringContaining('scan_1002.tif')],
    3,
  ]);
});

// Any container, order of frames, rate, gap and start: the export holds what ffmpeg decodes, at its time.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { openSource } from '../../../worker/media';
import { copy, decode, digest, make, pattern, scratchFolder, signal } from '../../support/media';
import { onEachBuild, ownDecoding } from './builds';
import { frameTimes } from './timing';

const at = scratchFolder();
const FRAME_BYTES = 32 * 32 * 1.5;
/** Each is a file's extension, its codec, and what it is remuxed from. */
const KINDS = [
  ...['mp4', 'mkv', 'ts', 'flv', 'mov', 'nut'].map((container) => [container, 'libx264']),
  ...['avi', 'mp4', 'mkv'].map((container) => [container, 'mpeg4']),
  ...['vob', 'ts', 'mkv'].map((container) => [container, 'mpeg2video']),
  ['mp4', 'libx264', 'avi'],
  ['mov', 'libx264', 'avi'],
];

const clips = fc.record({
  kind: fc.constantFrom(...KINDS),
  bFrames: fc.integer({ min: 0, max: 3 }),
  group: fc.integer({ min: 4, max: 15 }),
  rate: fc.constantFrom('24000/1001', '25', '30000/1001', '50'),
  gap: fc.option(
    fc.record({ before: fc.integer({ min: 1, max: 23 }), frames: fc.integer({ min: 1, max: 60 }) }),
    { freq: 2 },
  ),
  start: fc.constantFrom(0, 0.5, 1000),
  from: fc.integer({ min: 1, max: 20 }),
});

function hashesOf(bytes: Buffer) {
  return Array.from({ length: bytes.length / FRAME_BYTES }, (_, i) =>
    digest(bytes.subarray(i * FRAME_BYTES, (i + 1) * FRAME_BYTES)),
  );
}

onEachBuild((name) => {
  test("each exported frame has the hash and the time of ffmpeg's own", async () => {
    let count = 0;
    const property = fc.asyncProperty(
      clips,
      async ({ kind: [container, codec, first], bFrames, group, rate, gap, start, from }) => {
        const file = (extension) => at(`${name}-${count++}.${extension}`);
        const timing = `-vf settb=1/(${rate}),setpts=N+${gap?.frames ?? 0}*gte(N\\,${gap?.before ?? 0}) -r ${rate} -vsync 0`;
        // AVI has no start time, and would store one as dropped frames.
        const offset = `-output_ts_offset ${container === 'avi' ? 0 : start}`;
        const flags = `${pattern(24, '32x32')} ${timing} -c:v ${codec} -pix_fmt yuv420p -bf ${bFrames} -g ${group}`;
        const path = first
          ? make(file(container), `-i $ -c copy ${offset}`, make(file(first), flags))
          : make(file(container), `${flags} ${offset}`);

        const hashes = hashesOf(await ownDecoding(path, 'yuv420p'));
        // Frames whose times are in the order of decoding share those times out in the order of showing.
        const times = first ? frameTimes(path, 'pts_time').sort((a, b) => a - b) : frameTimes(path);
        const source = await openSource(path, signal);
        for (const range of [
          { from: 0, to: hashes.length },
          { from, to: from + 3 },
        ]) {
          const result = await copy(source, file('mkv'), 'ffv1', { range });
          expect(hashesOf(decode(result, 'yuv420p'))).toEqual(hashes.slice(range.from, range.to));
          // ffmpeg has no time for the last frames of some streams.
          const errors = frameTimes(result).map(
            (time, i, [origin]) => time - origin - (times[range.from + i] - times[range.from]) || 0,
          );
          expect(Math.max(...errors.map(Math.abs))).toBeLessThan(0.0011);
        }
        expect(source.frameCount).toBe(hashes.length);
      },
    );
    await fc.assert(property, {
      numRuns: Number(process.env.RUNS ?? (name === 'found' ? 10 : 30)),
      seed: name === 'found' ? 1 : 2,
      endOnFailure: true,
    });
  });
});

// The parsers and writers of the project's own, on damaged and arbitrary input.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Failure } from '../../../common/failure';
import { nutFrameHeader, nutHeader } from '../../../worker/media/ffmpeg/nut';
import { describe, LABELLERS } from '../../../worker/media/headers';
import { writeExr } from '../../../worker/media/headers/exr';
import { floatOfHalf, halfOfFloat } from '../../../worker/media/headers/half';
import { cleanApertureOf } from '../../../worker/media/headers/quicktime';
import { make, pattern, probe, scratchFolder } from '../../support/media';
import { captureMaker } from './captures';
import { dpxScan, exrOf, ICC, tiffOf } from './scans';

const at = scratchFolder();
const picture = (name, flags = '') => readFileSync(make(at(name), `${pattern(1, '8x8')} ${flags}`));

/** `file` with some of its words changed, above all to the edges of their range, and perhaps cut short. */
const damaged = (file: Buffer, from = 4) =>
  fc
    .tuple(
      fc.array(
        fc.tuple(
          fc.integer({ min: from, max: file.length - 1 }),
          fc.oneof(
            fc.uint8Array({ minLength: 1, maxLength: 4 }),
            fc.constantFrom(
              ...['00000000', 'ffffffff', '7fffffff', 'ffffff7f'].map((hex) => Buffer.from(hex, 'hex')),
            ),
          ),
        ),
        { maxLength: 12 },
      ),
      fc.option(fc.integer({ min: from, max: file.length }), { freq: 2 }),
    )
    .map(([changes, length]) => {
      const bytes = Buffer.from(file);
      for (const [place, change] of changes) Buffer.from(change).copy(bytes, place);
      return bytes.subarray(0, length ?? undefined);
    });

/** Counts the refusals, each of which has to be a clear one. */
async function fuzz(file: Buffer, parse: (bytes: Buffer) => unknown) {
  await parse(file);
  let refused = 0;
  const property = fc.asyncProperty(damaged(file), async (bytes) => {
    try {
      await parse(bytes);
    } catch (error) {
      if (!(error instanceof Failure && /header is damaged: ./.test(error.message))) throw error;
      refused++;
    }
  });
  await fc.assert(property, { numRuns: 1500 });
  expect(refused).toBeGreaterThan(50);
}

test.each([
  ['png', () => LABELLERS.png(picture('own.png'), { icc: ICC, resolution: [300, 300] })],
  ['tiff', () => tiffOf(Buffer.alloc(12), 2, 2)],
  [
    'dpx',
    () => readFileSync(join(dpxScan(at('dpx'), 'gbrp10le', 1), readdirSync(at('dpx'))[0])).subarray(0, 2100),
  ],
])('a damaged %s header is read and kept, or clearly refused', async (kind, original) => {
  const written = picture(`written.${kind}`, kind === 'dpx' ? '-pix_fmt gbrp10le' : '');
  await fuzz(original(), (bytes) => {
    const { icc } = describe(kind, bytes);
    const labelled = LABELLERS[kind](written, { original: bytes, icc, framesAfter: 1 });
    expect(describe(kind, labelled).icc?.equals(icc) ?? !icc).toBe(true);
  });
});

test('a damaged JPEG header is read or clearly refused', async () => {
  const plain = picture('own.jpg');
  const segment = Buffer.concat([Buffer.from('ffe20000', 'hex'), Buffer.from('ICC_PROFILE\0\x01\x01'), ICC]);
  segment.writeUInt16BE(segment.length - 2, 2);
  const file = Buffer.concat([plain.subarray(0, 2), segment, plain.subarray(2)]);
  expect(describe('mjpeg', file).icc).toEqual(ICC);
  await fuzz(file, (bytes) => describe('mjpeg', bytes));
});

test('a damaged OpenEXR header is read and kept, or clearly refused', async () => {
  const samples = new Float32Array(3);
  await fuzz(exrOf(new Uint16Array(480)).subarray(0, 330), async (bytes) => {
    const { floats } = describe('exr', bytes);
    if (floats) await writeExr({ ...floats, width: 1, height: 1, samples }, bytes);
  });
});

test('damaged QuickTime boxes give a clean aperture within the picture, or none', async () => {
  const file = readFileSync(captureMaker(at)('clean-aperture.mov'));
  const size = { width: 96, height: 64 };
  expect(await cleanApertureOf(at('clean-aperture.mov'), size)).toEqual({
    x: 10,
    y: 4,
    width: 80,
    height: 56,
  });
  const property = fc.asyncProperty(
    damaged(file.subarray(file.lastIndexOf('moov') - 4), 0),
    async (bytes) => {
      writeFileSync(at('boxes.mov'), bytes);
      const { x = 0, y = 0, width = 1, height = 1 } = (await cleanApertureOf(at('boxes.mov'), size)) ?? {};
      expect(Math.min(x, y, width - 1, height - 1, 96 - x - width, 64 - y - height)).toBeGreaterThanOrEqual(
        0,
      );
    },
  );
  await fc.assert(property, { numRuns: 300 });
});

test('ffmpeg reads from NUT whatever sizes and times were written', () => {
  const frames = fc.array(
    fc.tuple(fc.integer({ min: 1, max: 2 ** 31 }), fc.integer({ min: 1, max: 200_000 })),
    { minLength: 1, maxLength: 6 },
  );
  const side = fc.integer({ min: 1, max: 8192 });
  const property = fc.property(
    frames,
    side,
    side,
    fc.integer({ min: 1, max: 1e6 }),
    (packets, width, height, ticksPerSecond) => {
      let tick = 0;
      const expected = packets.map(([step, size]) => ({ pts: (tick += step), size: `${size}` }));
      const header = nutHeader({ tag: 'Y800', width, height, ticksPerSecond, rate: { num: 25, den: 1 } });
      const parts = expected.flatMap(({ pts, size }) => [
        nutFrameHeader(pts, Number(size)),
        Buffer.alloc(Number(size)),
      ]);
      writeFileSync(at('any.nut'), Buffer.concat([header, ...parts]));
      expect(probe(at('any.nut'), '-show_packets', '-show_streams')).toMatchObject({
        packets: expected,
        streams: [{ width, height, time_base: `1/${ticksPerSecond}` }],
      });
    },
  );
  fc.assert(property, { numRuns: 25 });
});

test('every half float comes back from a float as it was', () => {
  const halves = Uint16Array.from({ length: 2 ** 16 }, (_, i) => i);
  const floats = floatOfHalf(halves);
  expect([floats[0x3c00], floats[0xc000], floats[1], floats[0x7bff]]).toEqual([1, -2, 2 ** -24, 65504]);
  expect(Uint16Array.from(new Uint32Array(floats.buffer), halfOfFloat)).toEqual(halves);
});

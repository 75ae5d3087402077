import fc from 'fast-check';
import { expect, test } from 'vitest';
import { contains } from '../../common/frames';
import { shotAt } from '../../renderer/playback/ranges';
import { columnsOf } from '../../renderer/timeline/density';
import { dividersOf, slotsOf } from '../../renderer/timeline/slots';

const frameCount = 5000;
const info = { layout: { width: 640, height: 480 }, pixelAspect: 1 };

test('a thumbnail, and what stands in for it, is of the shot under its middle, and crosses no divider', () => {
  const cuts = fc
    .uniqueArray(fc.integer({ min: 1, max: frameCount - 1 }))
    .map((cuts) => cuts.sort((a, b) => a - b));
  fc.assert(
    fc.property(cuts, fc.integer({ min: 10, max: frameCount }), fc.nat(100), (cuts, span, percent) => {
      const view = { start: ((frameCount - span) * percent) / 100, span, frameCount };
      const frameAt = (x) => view.start + (x * span) / 900;
      const slots = slotsOf(view, 900, info, cuts);
      expect([slots[0].left <= 1e-6, slots.at(-1)!.right >= 900 - 1e-6]).toEqual([true, true]);
      for (const { frame, shot, left, right } of slots) {
        expect(shotAt(frame, cuts, frameCount)).toEqual(shot);
        expect([-1e-6, 1e-6].some((slack) => contains(shot, frameAt((left + right) / 2) + slack))).toBe(true);
        const crossed = (cut) => cut > frameAt(left) + 1e-6 && cut < frameAt(right) - 1e-6;
        expect(dividersOf(cuts, view, 900).filter(crossed)).toEqual([]);
      }
    }),
  );
});

test('cuts divide the strip only once there is room between them', () => {
  const cuts = Array.from({ length: 199 }, (_, i) => 25 * (i + 1));
  expect(dividersOf(cuts, { start: 0, span: frameCount, frameCount }, 900)).toEqual([25, 4975]);
  expect(dividersOf(cuts, { start: 110, span: 100, frameCount }, 900)).toEqual([125, 150, 175, 200]);
});

test('a column gives the mean number of findings and the share in doubt', () => {
  const tally = { repaired: Uint8Array.of(0, 0, 3, 1), doubtful: Uint8Array.of(0, 0, 1, 0) };
  expect(columnsOf(tally, { start: 0, span: 4, frameCount: 4 }, 2)).toEqual([
    { density: 0, doubt: 0 },
    { density: 2, doubt: 0.25 },
  ]);
});

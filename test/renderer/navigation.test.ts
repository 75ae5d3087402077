import fc from 'fast-check';
import { expect, test } from 'vitest';
import { COMMANDS } from '../../common/commands';
import { commandFor } from '../../renderer/commands/keys';
import { frameNamed, timecodeOf } from '../../renderer/playback/position';
import { framesAfter, rangeOf, withMark } from '../../renderer/playback/ranges';
import { fitted, placementOf, toPicture, zoomed } from '../../renderer/viewer/viewport';

const clip = { info: { frameCount: 100 }, cuts: [30, 60], marked: { from: 10, to: 20 } };
const press = (key, rest = {}) => commandFor({ key, code: '', ...rest });

test('no key has two commands', () => {
  const keys = COMMANDS.flatMap((command) => command.keys);
  expect(new Set(keys).size).toBe(keys.length);
});

test('keys work with Caps Lock, on a Mac, and on other layouts', () => {
  expect(press('B')).toBe('tool.brush');
  expect(press('z', { metaKey: true, shiftKey: true })).toBe('redo');
  expect(press('я', { code: 'KeyZ', ctrlKey: true })).toBe('undo');
  expect(press('[', { ctrlKey: true, altKey: true })).toBe('size.smaller');
  expect(press('2', { shiftKey: true })).toBe('view.sideBySide');
  expect(press('+', { shiftKey: true })).toBe('zoom.in');
  expect(press(' ')).toBe('play.toggle');
  expect(press('r', { ctrlKey: true })).toBeUndefined();
});

test('a shot runs from cut to cut, and is unknown until the cuts are', () => {
  expect([0, 30, 99].map((frame) => rangeOf('shot', clip, frame))).toEqual([
    { from: 0, to: 30 },
    { from: 30, to: 60 },
    { from: 60, to: 100 },
  ]);
  expect(rangeOf('shot', { ...clip, cuts: null }, 0)).toMatch(/still looking/);
});

test('in and out points never cross', () => {
  expect(withMark(clip, 'in', 20)).toEqual({ from: 20, to: 100 });
  expect(withMark(clip, 'out', 9)).toEqual({ from: 0, to: 10 });
  expect(withMark(clip, 'out', 10)).toEqual({ from: 10, to: 11 });
});

test('playback goes round a loop either way, and stops at the end without one', () => {
  expect(framesAfter(18, 1, clip.marked, true, 3)).toEqual([19, 10, 11]);
  expect(framesAfter(12, -2, clip.marked, true, 2)).toEqual([10, 19]);
  expect(framesAfter(18, 1, clip.marked, false, 3)).toEqual([19]);
});

test('a time code counts frames at the nearest whole rate', () => {
  expect(timecodeOf(30 * 3661 + 29, { frameRate: 29.97 })).toBe('01:01:01:29');
});

test('zooming keeps the point under the pointer, for any pixel shape and screen', () => {
  const shapes = fc.record({
    pixelAspect: fc.constantFrom(0.9, 1, 1.42),
    density: fc.constantFrom(1, 1.5, 2),
  });
  fc.assert(
    fc.property(
      shapes,
      fc.integer({ min: 300, max: 500 }),
      fc.integer({ min: 3, max: 40 }),
      (shape, x, zoom) => {
        const stage = { ...shape, picture: { width: 720, height: 576 }, pane: { width: 800, height: 500 } };
        const anchor = toPicture({ x, y: 200 }, placementOf(fitted(stage), stage));
        const closer = zoomed(fitted(stage), zoom, stage, anchor);
        const after = toPicture({ x, y: 200 }, placementOf(closer, stage));
        expect(closer.zoom).toBe(Math.min(16, zoom));
        expect(Math.hypot(after.x - anchor.x, after.y - anchor.y)).toBeLessThan(1.2);
      },
    ),
  );
});

test('the frame box takes a number, a step or a timecode, with dropped frames and past midnight', () => {
  const timing = { timecode: '23:58:30;00', frameRate: 30000 / 1001, frameCount: 9000 };
  const named = (text) => frameNamed(text, 40, timing);
  expect(['1,200', '+10', '-10', '32:05', '23:00:00:00', 'soon'].map(named)).toEqual([
    1200,
    50,
    30,
    65,
    0,
    NaN,
  ]);
  fc.assert(fc.property(fc.nat(8999), (frame) => named(timecodeOf(frame, timing)) === frame));
});

import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { offsetAt } from '../../common/masks/keyframes';
import { Mask } from '../../common/masks/mask';
import { trackMask } from '../../worker/track';
import { simplify } from '../../worker/track/simplify';
import { cutAt, Film, ground } from '../support/detect/film';
import { pool, watch, whole } from '../support/detect/search';

const square = (x: number, y: number, side: number, keyframes = []) =>
  Mask.parse({
    id: 'a',
    order: 0,
    role: 'damage',
    frames: { from: 0, to: 1 },
    keyframes,
    shape: { kind: 'rectangle', x: x - side / 2, y: y - side / 2, width: side, height: side },
  });

function track(film: Film, mask: Mask, frame: number) {
  const footage = film.footage();
  return trackMask({ footage, pool }, mask, frame, whole(footage), watch);
}

function worstError(keyframes, length: number, truthAt: (frame: number) => number[]) {
  const errors = Array.from({ length }, (_, frame) => {
    const { dx, dy } = offsetAt(keyframes, frame);
    return Math.max(Math.abs(dx - truthAt(frame)[0]), Math.abs(dy - truthAt(frame)[1]));
  });
  return Math.max(...errors);
}

describe('tracking', () => {
  it('follows a long, dusty pan both ways without drift, in a few keyframes', async () => {
    const keyframes = await track(
      new Film(ground({ vx: 1.3, vy: 0.3 }), 110).dust(),
      square(200, 90, 24),
      105,
    );
    expect(
      worstError(keyframes, 110, (frame) => [1.3 * (frame - 105), 0.3 * (frame - 105)]),
    ).toBeLessThanOrEqual(1.5);
    expect(keyframes.length).toBeLessThanOrEqual(6);
  });

  it('follows a small, fast ball against its background', async () => {
    const at = (t: number) => [20 + 17 * t, 130 - 17 * t + 1.2 * t * t];
    const film = new Film(ground({ vx: -1 })).show((t) => [
      { x: at(t)[0], y: at(t)[1], radius: 5, level: 240 },
    ]);
    const keyframes = await track(film, square(at(4)[0], at(4)[1], 12), 4);
    expect(
      worstError(keyframes, 12, (t) => at(t).map((place, axis) => place - at(4)[axis])),
    ).toBeLessThanOrEqual(2);
  });

  it('starts from a corrected keyframe, and keeps it', async () => {
    const corrected = { frame: 5, dx: 30, dy: -10 };
    const keyframes = await track(new Film(ground({ vx: 2, vy: 0 })), square(80, 80, 20, [corrected]), 5);
    expect(keyframes).toEqual([{ frame: 0, dx: 20, dy: -10 }, corrected, { frame: 11, dx: 42, dy: -10 }]);
  });

  it('moves a scratch line only sideways', async () => {
    const line = Mask.parse({
      ...square(0, 0, 1),
      shape: { kind: 'line', from: [90, 0], to: [90, 160], width: 3 },
    });
    const keyframes = await track(new Film(ground({ vx: 1, vy: 2 })), line, 0);
    expect(keyframes.at(-1)).toEqual({ frame: 11, dx: 11, dy: 0 });
  });

  it('stops at a cut', async () => {
    const keyframes = await track(new Film(cutAt(7, ground(), ground({ seed: 5 }))), square(80, 80, 20), 2);
    expect(keyframes.at(-1)?.frame).toBe(6);
  });

  it('lets a region leave the picture', async () => {
    const keyframes = await track(new Film(ground({ vx: 6, vy: 0 })), square(210, 80, 20), 0);
    expect(worstError(keyframes, 12, (frame) => [6 * frame, 0])).toBeLessThanOrEqual(4);
  });

  it('refuses a mask that lies outside the picture', async () => {
    await expect(track(new Film(ground(), 2), square(-50, 80, 20), 0)).rejects.toThrow(/covers nothing/);
  });

  it('keeps every simplified path within a pixel', () => {
    fc.assert(
      fc.property(
        fc.array(fc.tuple(fc.integer({ min: -9, max: 9 }), fc.integer({ min: -2, max: 2 })), {
          minLength: 1,
          maxLength: 40,
        }),
        (places) => {
          const keyframes = simplify(places.map(([dx, dy], frame) => ({ frame, dx, dy })));
          expect(worstError(keyframes, places.length, (frame) => places[frame])).toBeLessThanOrEqual(1);
        },
      ),
    );
  });
});

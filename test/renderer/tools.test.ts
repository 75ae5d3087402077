import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Mask } from '../../common/masks/mask';
import { rasterise, rasteriseMask } from '../../common/masks/rasterise';
import { withReview } from '../../common/masks/review';
import { countPixels, intersection, union } from '../../common/masks/runs';
import { nearestDamage } from '../../renderer/masks/damage';
import { MaskIndex } from '../../common/masks/mask-index';
import { frozen, moved, withoutKeyframe } from '../../renderer/masks/transform';
import { brush, eraser, lasso, line, rectangle } from '../../renderer/tools/drawing';
import { withHandles } from '../../renderer/tools/handles';
import { select } from '../../renderer/tools/select';
import { regionsOf } from '../../renderer/viewer/regions';

const picture = { width: 100, height: 60 };
const fresh = { id: 'new', order: 9, frames: { from: 3, to: 4 } };
const box = (id, x, y, rest = {}) =>
  Mask.parse({
    ...fresh,
    id,
    order: 1,
    role: 'damage',
    shape: { kind: 'rectangle', x, y, width: 10, height: 10 },
    ...rest,
  });
const found = (rejected) => ({ finding: { kind: 'dust', rejected } });

/** Drives a tool along points of x, y and perhaps pressure, and gives what letting go would do. */
function drive(tool, path, { shift = false, ...context } = {}) {
  const [start, ...rest] = path.map(([x, y, pressure = 1]) => ({ x, y, pressure, shift }));
  const gesture = tool(start, {
    picture,
    frame: 3,
    masks: [],
    selected: [],
    fresh,
    size: 10,
    slack: 2,
    ...context,
  });
  rest.forEach((pointer) => gesture.move(pointer));
  return gesture.outcome();
}
const pixelsOf = ({ edit }) => rasteriseMask(edit.put[0], 3, picture);
const point = fc.tuple(
  fc.double({ min: 0, max: 99.99, noNaN: true }),
  fc.double({ min: 0, max: 59.99, noNaN: true }),
  fc.double({ min: 0, max: 1, noNaN: true }),
);

test('whatever the pointer does, a tool makes a mask that the host accepts, or none', () => {
  fc.assert(
    fc.property(
      fc.constantFrom(brush, lasso, line, rectangle),
      fc.array(point, { minLength: 1 }),
      (tool, path) => {
        for (const mask of drive(tool, path).edit?.put ?? []) expect(Mask.parse(mask)).toEqual(mask);
      },
    ),
  );
});

test('the smallest brush and the lightest touch still paint the pixel under the pointer', () => {
  fc.assert(
    fc.property(point, (at) => {
      expect([...pixelsOf(drive(brush, [at], { size: 1 }))]).toEqual([
        Math.floor(at[1]) * 100 + Math.floor(at[0]),
        1,
      ]);
    }),
  );
});

test('a stroke follows the pressure, even where the pen stands still, and reaches the last point', () => {
  const { dabs } = drive(brush, [
    [20, 20, 0.25],
    [20, 20, 1],
    [20.5, 20, 1],
  ]).edit.put[0].shape;
  expect(dabs).toEqual([
    [20, 20, 2],
    [20, 20, 5],
    [20.5, 20, 5],
  ]);
});

test('a stroke beside the picture, or an eraser over nothing, leaves no mask behind', () => {
  expect(
    drive(brush, [
      [-20, 5],
      [-20, 50],
    ]),
  ).toEqual({});
  expect(drive(eraser, [[50, 50]], { masks: [box('a', 0, 0)] })).toEqual({});
  expect(drive(eraser, [[12, 5]], { masks: [box('a', 0, 0)] }).edit.put[0].role).toBe('erase');
});

test('a rectangle may be dragged either way, and a click makes none', () => {
  expect(
    drive(rectangle, [
      [30.7, 20.2],
      [10.9, 5.5],
    ]).edit.put[0].shape,
  ).toMatchObject({ x: 10, y: 5, width: 21, height: 16 });
  expect(
    drive(rectangle, [
      [30, 20],
      [31, 20],
    ]),
  ).toEqual({});
});

test('a line is held straight by Shift, and a click runs it from top to bottom', () => {
  expect(
    drive(
      line,
      [
        [10, 5],
        [14, 50],
      ],
      { shift: true },
    ).edit.put[0].shape.to,
  ).toEqual([10, 50]);
  expect(countPixels(pixelsOf(drive(line, [[10, 5]], { size: 2 })))).toBe(2 * 60);
});

test('a click selects the highest mask, Shift adds to the selection, and a sweep takes all it touches', () => {
  const masks = [
    box('high', 5, 5, { order: 2 }),
    box('low', 0, 0),
    box('far', 50, 40),
    box('hidden', 50, 40, { order: 3, hidden: true }),
  ];
  expect(drive(select, [[7, 7]], { masks })).toEqual({ select: ['high'] });
  expect(drive(select, [[61, 45]], { masks, selected: ['low'], shift: true })).toEqual({
    select: ['low', 'far'],
  });
  expect(drive(select, [[30, 30]], { masks, selected: ['low'] })).toEqual({ select: [] });
  expect(
    drive(
      select,
      [
        [30, 30],
        [12, 12],
      ],
      { masks },
    ).select,
  ).toEqual(['high']);
});

test('a click rejects a finding, and another accepts it again', () => {
  for (const rejected of [false, true])
    expect(drive(select, [[5, 5]], { masks: [box('a', 0, 0, found(rejected))] }).edit.put).toEqual([
      withReview(box('a', 0, 0, found(rejected)), rejected ? 'accepted' : 'rejected'),
    ]);
});

test('a drag moves the whole selection, by a keyframe where a mask has them', () => {
  const key = { frame: 0, dx: 1, dy: 0 };
  const masks = [box('a', 0, 0), box('b', 50, 0, { keyframes: [key] }), box('c', 80, 0)];
  expect(
    drive(
      select,
      [
        [5, 5],
        [9, 8],
      ],
      { masks, selected: ['a', 'b'] },
    ).edit.put,
  ).toEqual([box('a', 4, 3), box('b', 50, 0, { keyframes: [key, { frame: 3, dx: 5, dy: 3 }] })]);
});

test('every kind of shape stays in place when its keyframes are folded into it', () => {
  const path = [
    [20, 20],
    [40, 24],
    [30, 40],
  ];
  const masks = [brush, lasso, line, rectangle].map((tool) => drive(tool, path).edit.put[0]);
  for (const mask of [...masks, box('s', 0, 0, { shape: { kind: 'spans', spans: [4, 5, 6] } })]) {
    const keyed = { ...mask, keyframes: [{ frame: 3, dx: 7, dy: -2 }] };
    for (const same of [frozen(keyed, 3), withoutKeyframe(keyed, 3), moved(mask, 3, { dx: 7, dy: -2 })])
      expect(rasteriseMask(same, 3, picture)).toEqual(rasteriseMask(keyed, 3, picture));
  }
});

test('the overlay colours exactly the pixels that are repaired, each once', () => {
  const kind = fc.constantFrom(
    {},
    { role: 'erase' },
    { role: 'protect' },
    { hidden: true },
    found(false),
    found(true),
  );
  fc.assert(
    fc.property(fc.array(fc.tuple(fc.nat(20), fc.nat(20), kind)), (all) => {
      const masks = all.map(([x, y, rest], order) => box(`${order}`, x, y, { order, ...rest }));
      const { damage, finding } = regionsOf(masks, 3, picture);
      expect(union(damage, finding)).toEqual(rasterise(masks, 3, picture));
      expect(intersection(damage, finding)).toHaveLength(0);
    }),
  );
});

test('the jump to the next damage passes over what is erased or rejected', () => {
  const at = (from) => ({ frames: { from, to: from + 1 } });
  const index = new MaskIndex([
    box('a', 0, 0, at(2)),
    box('b', 0, 0, { ...at(2), order: 2, role: 'erase' }),
    box('c', 0, 0, { ...at(4), ...found(true) }),
    box('d', 0, 0, at(6)),
  ]);
  const info = { frameCount: 10, layout: picture };
  expect([nearestDamage(index, info, 0, 1), nearestDamage(index, info, 6, -1)]).toEqual([6, null]);
});

test('handles reshape a rectangle and a line where their keyframes have put them', () => {
  const keyframes = [{ frame: 3, dx: 20, dy: 0 }];
  const reshaped = (mask, path) =>
    drive(withHandles(select), path, { masks: [mask], selected: ['a'] }).edit.put[0].shape;
  const mask = box('a', 10, 10, { keyframes });
  expect(
    reshaped(mask, [
      [40, 20],
      [45, 30],
    ]),
  ).toMatchObject({ x: 10, y: 10, width: 15, height: 20 });
  expect(
    reshaped(mask, [
      [30, 15],
      [44, 0],
    ]),
  ).toMatchObject({ x: 20, y: 10, width: 4, height: 10 });
  const shape = { kind: 'line', from: [5, 5], to: [5, 40], width: 2 };
  expect(
    reshaped(box('a', 0, 0, { shape }), [
      [6, 41],
      [9, 51],
    ]),
  ).toEqual({ ...shape, to: [8, 50] });
});

test('a drag with Shift moves a whole track', () => {
  const keyframes = [
    { frame: 3, dx: 0, dy: 0 },
    { frame: 9, dx: 30, dy: 0 },
  ];
  const { edit } = drive(
    select,
    [
      [5, 5],
      [5, 25],
    ],
    { masks: [box('a', 0, 0, { keyframes })], shift: true },
  );
  expect(edit.put).toEqual([box('a', 0, 20, { keyframes })]);
});

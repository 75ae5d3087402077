import { expect, test } from 'vitest';
import { Heap } from '../../worker/kernels/simd/heap';
import { createFlow, gridOver, vectorsOf } from '../../worker/motion/flow';
import { estimateFlow, unexplained } from '../../worker/motion/inverse-search';
import { planeAt } from '../../worker/motion/plane';
import { finishPyramid, levelOf, markUnknown, pyramidBytes, startPyramid } from '../../worker/motion/pyramid';
import { storePicture } from '../../worker/picture/record';
import { clipOf, disc, panning, texture } from '../support/scenes';

test('a pyramid that is brought up to date in some boxes is the one that would be made anew', () => {
  const heap = new Heap();
  const { layout, clean, damage } = clipOf(texture(1), (x, y) => disc(30, 21, 5)(x, y) || (x < 3 && y < 4), {
    frameCount: 1,
  });
  const boxes = [
    { x: 25, y: 16, width: 11, height: 11 },
    { x: 0, y: 0, width: 3, height: 4 },
  ];
  const [partly, wholly] = [boxes, undefined].map((changed) => {
    const pyramid = heap.fill(heap.allocate(pyramidBytes(layout)), pyramidBytes(layout));
    startPyramid(heap, pyramid, storePicture(heap, clean[0], layout), layout);
    finishPyramid(heap, pyramid, layout);
    markUnknown(heap, pyramid, damage[0]);
    finishPyramid(heap, pyramid, layout, 0, changed);
    return [1, 2].map((level) => planeAt(heap, levelOf(pyramid, level)).pixels);
  });
  expect(partly).toEqual(wholly);
});

function match(scene, mask = () => false) {
  const heap = new Heap();
  const clip = clipOf(scene, mask, { frameCount: 2 });
  const { layout, damage } = clip;
  const [from, to] = clip.clean.map((frame, t) => {
    const pyramid = heap.allocate(pyramidBytes(layout));
    startPyramid(heap, pyramid, storePicture(heap, frame, layout), layout);
    markUnknown(heap, pyramid, damage[t]);
    finishPyramid(heap, pyramid, layout);
    return pyramid;
  });
  const flow = createFlow(heap, gridOver({ x: 0, y: 0, ...layout }, 0));
  estimateFlow(heap, { from, to }, layout, flow);
  const at = (x, y) =>
    Array.from(
      vectorsOf(heap, flow)
        .subarray(2 * ((y >> 2) * flow.columns + (x >> 2)))
        .subarray(0, 2),
    );
  return { at, unexplained: unexplained(heap, { from, to }, flow) };
}

test.each([
  [0.3, -0.4],
  [6.5, 2.25],
])('a pan of %f, %f is found to a tenth of a pixel, under standing damage too', (dx, dy) => {
  const { at } = match(panning(texture(1), -dx, -dy), disc(48, 32, 4));
  for (const [x, y] of [
    [24, 20],
    [48, 32],
    [70, 44],
  ])
    expect(Math.hypot(at(x, y)[0] - dx, at(x, y)[1] - dy)).toBeLessThan(0.1);
});

test('motion explains a pan and does not explain a cut', () => {
  expect(match(panning(texture(1), 3, 1)).unexplained).toBeLessThan(0.1);
  const shots = [texture(1), texture(2)];
  expect(match((x, y, t) => shots[t](x, y)).unexplained).toBeGreaterThan(0.3);
});

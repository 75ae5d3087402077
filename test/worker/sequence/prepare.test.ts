import fc from 'fast-check';
import { expect, test } from 'vitest';
import { difference, union } from '../../../common/masks/runs';
import { Heap } from '../../../worker/kernels/simd/heap';
import { planeAt } from '../../../worker/motion/plane';
import {
  copyPyramid,
  finishPyramid,
  levelCount,
  levelOf,
  pyramidBytes,
} from '../../../worker/motion/pyramid';
import { storePicture } from '../../../worker/picture/record';
import { preparePicture, wipePicture } from '../../../worker/sequence/prepare';
import { clipOf, disc, texture } from '../../support/scenes';

const stains = fc.array(
  fc.tuple(fc.integer({ min: 0, max: 95 }), fc.integer({ min: 0, max: 63 }), fc.integer({ min: 1, max: 28 })),
  { minLength: 1, maxLength: 3 },
);
const stained = (discs) =>
  clipOf(texture(1), (x, y) => discs.some((at) => disc(...at)(x, y)), { frameCount: 1 });

test('wiping leaves the pyramid that would be made anew, for wide stains and when more is wiped later', () => {
  const heap = new Heap();
  fc.assert(
    fc.property(stains, stains, (first, second) => {
      const { layout, frames, damage } = stained(first);
      const fresh = difference(stained(second).damage[0], damage[0]);
      const block = () => heap.fill(heap.temporary(pyramidBytes(layout)), pyramidBytes(layout));
      const levelsOf = (pyramid) =>
        Array.from({ length: levelCount(layout) }, (_, level) =>
          planeAt(heap, levelOf(pyramid, level)).pixels.join(),
        );
      const expectCurrent = (pyramid) => {
        const anew = copyPyramid(heap, pyramid, layout, 0, block());
        finishPyramid(heap, anew, layout);
        expect(levelsOf(pyramid)).toEqual(levelsOf(anew));
      };
      heap.scope(() => {
        const prepared = { picture: storePicture(heap, frames[0], layout), pyramid: block() };
        preparePicture.run(heap, { prepared, layout, damage: damage[0] });
        expectCurrent(prepared.pyramid);
        wipePicture.run(heap, { prepared, layout, damage: union(damage[0], fresh), fresh });
        expectCurrent(prepared.pyramid);
      });
    }),
    { seed: 5, numRuns: 40 },
  );
});

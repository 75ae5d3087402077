import { clippedBox, grownBox, type Box, type Size } from '../../common/geometry';
import { clamp } from '../../common/numbers';
import type { Heap } from '../kernels/simd/heap';
import type { Flow } from '../motion/flow';
import { motionKernels } from '../motion/kernels';
import type { Image } from '../picture/image';
import { pictureKernels } from '../picture/kernels';
import { cropOf, type Prepared } from './prepare';

/** The part of the other picture that a box's pixels come from, with room for interpolation. */
function sourceBox(heap: Heap, flow: Flow, box: Box, size: Size): Box {
  const bounds = heap.temporary(16);
  motionKernels(heap).boundMotion(flow.address, bounds);
  const [left, top, right, bottom] = heap.floats(bounds, 4);
  const scale = 2 ** flow.level;
  const x = clamp(box.x + Math.floor(left * scale), 0, size.width);
  const y = clamp(box.y + Math.floor(top * scale), 0, size.height);
  const width = box.x + box.width + Math.ceil(right * scale) - x;
  const height = box.y + box.height + Math.ceil(bottom * scale) - y;
  return grownBox(clippedBox({ x, y, width, height }, size), 3);
}

/** Fills `image` with what another picture shows where `flow` leads. */
export function warpInto(heap: Heap, prepared: Prepared, flow: Flow, image: Image, size: Size): void {
  heap.scope(() => {
    const source = cropOf(heap, prepared, sourceBox(heap, flow, image, size));
    pictureKernels(heap).warp(source.address, flow.address, image.address);
  });
}

import type { Heap } from '../kernels/simd/heap';
import type { Flow } from './flow';
import { motionKernels } from './kernels';

/**
 * The forward–backward check. Dirt has no true match, so its motion points at whatever looks most like it, and is
 * not mutual. This replaces such motion, in both flows, with the motion around it. It gives each flow's confidence:
 * 1 at the nodes that passed, and 0 at the others.
 */
export function crossCheck(heap: Heap, forward: Flow, backward: Flow): Uint8Array[] {
  const { confirmNodes, fillGaps } = motionKernels(heap);
  const nodes = forward.columns * forward.rows;
  const [there, back, scratch] = [nodes, nodes, 8 * nodes].map((bytes) => heap.temporary(bytes));
  confirmNodes(forward.address, backward.address, there);
  confirmNodes(backward.address, forward.address, back);
  fillGaps(forward.address, there, scratch);
  fillGaps(backward.address, back, scratch);
  return [there, back].map((confirmed) => heap.bytes(confirmed, nodes).slice());
}

// Old film is full of motes that are too faint for the network to be sure of. Where all the references predict the
// picture closely, the plain test is enough: how far a region stands out from them, in units of their error around it.
import type { Heap } from '../kernels/simd/heap';
import { detectKernels } from './kernels';
import type { Scores } from './scores';

/** Grain seldom stands out farther than this. */
export const PROMINENT = 3;
const LARGEST_MOTE = 150;

export function prominenceOf(heap: Heap, { features }: Scores, pixels: number[]): number {
  if (pixels.length > LARGEST_MOTE) return 0;
  return heap.scope(() => {
    const address = heap.temporary(4 * pixels.length);
    heap.integers(address, pixels.length).set(pixels);
    return detectKernels(heap).measureProminence(features, address, pixels.length);
  });
}

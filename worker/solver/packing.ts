import { advanced, type Address } from '../kernels/simd/address';
import { algebraOf } from '../kernels/simd/algebra';
import type { Heap } from '../kernels/simd/heap';
import { reserveTensor, sliceAt, type Allocate, type Tensor } from '../kernels/tensor';
import type { Planes } from './problem';
import type { Observation } from './qnttnn';

/** Lays a problem out for the kernels: as quaternions, or as the real numbers of one channel. */
export function pack(heap: Heap, allocate: Allocate, planes: Planes, channel?: number): Observation {
  const { rows, columns, slices, values } = planes;
  const [algebra, pixels] = [algebraOf(heap), rows * columns];
  const x = reserveTensor(allocate, { rows, columns, parts: channel === undefined ? 4 : 1 }, slices);
  const observed = allocate(slices * x.length);
  heap.fill(observed, slices * x.length, 255);
  for (let slice = 0; slice < slices; slice++) {
    const source = advanced(values, 4 * pixels * (3 * slice + (channel ?? 0)));
    if (channel === undefined) algebra.interleave(sliceAt(x, slice), source, pixels);
    else heap.floats(sliceAt(x, slice), pixels).set(heap.floats(source, pixels));
    const filled = pixels * x.parts;
    if (filled < x.length) heap.fill(advanced(sliceAt(x, slice), 4 * filled), 4 * (x.length - filled));
    algebra.spreadMask(
      advanced(observed, slice * x.length),
      advanced(planes.observed, slice * pixels),
      pixels,
      x.parts,
    );
  }
  return { x, observed };
}

/** Writes a tensor back in the layout of a problem's values. */
export function unpack(heap: Heap, values: Address, x: Tensor, channel?: number): void {
  const [algebra, pixels] = [algebraOf(heap), x.rows * x.columns];
  for (let slice = 0; slice < x.slices; slice++) {
    const target = advanced(values, 4 * pixels * (3 * slice + (channel ?? 0)));
    if (channel === undefined) algebra.separate(target, sliceAt(x, slice), pixels);
    else heap.floats(target, pixels).set(heap.floats(sliceAt(x, slice), pixels));
  }
}

export function countObserved(heap: Heap, { observed, rows, columns, slices }: Planes): number {
  const flags = heap.bytes(observed, rows * columns * slices);
  let count = 0;
  for (let at = flags.length - 1; at >= 0; at--) count += flags[at];
  return count;
}

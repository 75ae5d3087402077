import { relativeChange } from '../kernels/kernels';
import { addressOf } from '../kernels/simd/address';
import { algebraOf, QUATERNION_BYTES } from '../kernels/simd/algebra';
import { Shrinker } from '../kernels/simd/shrinker';
import { spread } from '../kernels/simd/spread';
import { createMatrix, createTensor, floatsOf, sliceAt, type Tensor } from '../kernels/tensor';
import { defineTask } from '../threads/task';
import type { Method } from './completion';
import { pack, unpack } from './packing';

/** 1 for a frequency that is its own mirror image; 2 for one that stands for a conjugate pair. */
const multiplicity = (frequency: number, n: number): number =>
  frequency === 0 || 2 * frequency === n ? 1 : 2;

/** The real DFT: a cosine row and a sine row for each frequency. Each is of unit length, or all zeros. */
function writeFourierRows(rows: Float32Array, n: number): void {
  for (let frequency = 0; 2 * frequency <= n; frequency++) {
    const scale = Math.sqrt(multiplicity(frequency, n) / n);
    for (let time = 0; time < n; time++) {
      const angle = (2 * Math.PI * frequency * time) / n;
      rows[2 * frequency * n + time] = scale * Math.cos(angle);
      rows[(2 * frequency + 1) * n + time] = multiplicity(frequency, n) === 2 ? scale * Math.sin(angle) : 0;
    }
  }
}

/** Thresholds each channel of one frequency as a complex matrix, which is a quaternion one without j and k. */
export const shrinkFrequency = defineTask(
  'shrinkFrequency',
  (heap, { spectrum, frequency, tau }: { spectrum: Tensor; frequency: number; tau: number }) => {
    const floats = 4 * spectrum.rows * spectrum.columns;
    const [real, imaginary] = [0, 1].map((part) =>
      heap.floats(sliceAt(spectrum, 2 * frequency + part), floats),
    );
    const complex = heap.floats(heap.temporary((QUATERNION_BYTES * floats) / 4), floats);
    const shrinker = new Shrinker(heap, algebraOf(heap), spectrum);
    for (let part = 1; part < 4; part++) {
      complex.fill(0);
      for (let at = 0; at < floats; at += 4) {
        complex[at] = real[at + part];
        complex[at + 1] = imaginary[at + part];
      }
      if (!shrinker.shrink(addressOf(complex), tau, 'soft')) complex.fill(0);
      for (let at = 0; at < floats; at += 4) {
        real[at + part] = complex[at];
        imaginary[at + part] = complex[at + 1];
      }
    }
  },
);

/**
 * The t-SVD baseline: minimises the mean nuclear norm of each channel's slices after a DFT along time, by ADMM
 * with penalty β. V is X plus the scaled multiplier, which is zero where X is missing.
 */
export const startTnn: Method = (pool, allocate, planes, { beta }) => {
  const { heap } = pool;
  const n = planes.slices;
  const frequencies = Math.floor(n / 2) + 1;
  const { x: v, observed } = pack(heap, allocate, planes);
  const [lowRank, spectrum] = [n, 2 * frequencies].map((slices) => createTensor(heap, allocate, v, slices));
  const fourier = createMatrix(allocate, 2 * frequencies, n);
  writeFourierRows(floatsOf(heap, fourier), n);
  const [vs, zs, isObserved] = [
    floatsOf(heap, v),
    floatsOf(heap, lowRank),
    heap.bytes(observed, n * v.length),
  ];
  const data = vs.slice();
  const thresholds = Array.from({ length: frequencies }, (_, frequency) => {
    return { spectrum, frequency, tau: Math.sqrt(multiplicity(frequency, n) / n) / beta };
  });

  return {
    async iterate() {
      await spread(pool, v, [{ name: 'transform', args: [spectrum, v, fourier] }]);
      await pool.map(shrinkFrequency, thresholds);
      await spread(pool, v, [{ name: 'transformBack', args: [lowRank, spectrum, fourier] }]);
      let [moved, before] = [0, 0];
      for (let at = 0; at < vs.length; at++) {
        before += (isObserved[at] ? data[at] : vs[at]) ** 2;
        if (isObserved[at]) vs[at] += data[at] - zs[at];
        else {
          moved += (zs[at] - vs[at]) ** 2;
          vs[at] = zs[at];
        }
      }
      return relativeChange(moved, before);
    },
    valueAt: (slice, pixel, channel) => vs[slice * v.length + 4 * pixel + 1 + channel],
    write() {
      for (let at = 0; at < vs.length; at++) zs[at] = isObserved[at] ? data[at] : vs[at];
      unpack(heap, planes.values, lowRank);
    },
  };
};

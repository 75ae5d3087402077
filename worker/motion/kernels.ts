import type { Address } from '../kernels/simd/heap';
import { kernelModule } from '../kernels/simd/modules';

/** See assembly/motion for the contract of each. */
interface MotionKernels {
  readLuma(picture: Address, level: Address): void;
  markUnknown(level: Address, runs: Address, count: number): void;
  surround(level: Address): void;
  halve(fine: Address, coarse: Address, mostUnknown: number): void;
  search(pairing: Address, direction: number, radius: number): void;
  relax(pairing: Address, steps: number, scratch: Address): void;
  unexplained(pairing: Address, scratch: Address): number;
  resample(source: Address, factor: number, result: Address): void;
  follow(first: Address, second: Address, result: Address): void;
  visiblePoints(field: Address, level: Address, points: Address, count: number): number;
}

export const motionKernels = kernelModule<MotionKernels>('motion');

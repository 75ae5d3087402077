import type { Address } from '../kernels/simd/heap';
import { kernelModule } from '../kernels/simd/modules';

/** See assembly/detect for the contract of each. */
interface DetectKernels {
  brighten(pixels: Address, count: number, offset: number, result: Address): void;
  warp(source: Address, level: number, flow: Address, exposure: Address, result: Address): void;
  measureExcess(target: Address, first: Address, second: Address, excess: Address): void;
  findSeeds(excess: Address, smooth: Address, threshold: number, seeds: Address): number;
  match(
    corner: Address,
    stride: number,
    columns: number,
    rows: number,
    pattern: Address,
    count: number,
    costs: Address,
  ): number;
  findPoints(level: Address, threshold: number, points: Address, capacity: number): number;
  averageRows(level: Address, top: number, bottom: number, profile: Address): void;
  measureRidges(
    profile: Address,
    width: number,
    sign: number,
    reach: number,
    faint: number,
    ridges: Address,
  ): void;
  sumAlong(
    profiles: Address,
    stride: number,
    count: number,
    width: number,
    drift: number,
    best: Address,
    drifts: Address,
  ): void;
}

export const detectKernels = kernelModule<DetectKernels>('detect');

import type { Address } from '../kernels/simd/heap';
import { kernelModule } from '../kernels/simd/modules';

/** See assembly/picture for the contract of each. */
interface PictureKernels {
  crop(picture: Address, level: Address, image: Address): void;
  coverDamage(image: Address, damaged: Address, picture: Address, level: Address): void;
  revealGuess(picture: Address, estimate: Address, least: number, level: Address): void;
  toSamples(picture: Address, image: Address): void;
  stretchMembrane(image: Address, scratch: Address): void;
  warp(source: Address, field: Address, result: Address): void;
  weigh(target: Address, view: Address, doubt: number, evidence: Address, scratch: Address): void;
  startEstimate(target: Address, evidence: Address, estimate: Address): void;
  measureRoughness(image: Address, other: Address, lag: number, scratch: Address): number;
  addGrain(
    target: Address,
    evidence: Address,
    taps: Address,
    seed: number,
    estimate: Address,
    scratch: Address,
  ): void;
  cutPattern(estimate: Address, x: number, y: number, side: number, pattern: Address): void;
  findKindred(
    pattern: Address,
    side: number,
    level: Address,
    source: number,
    x: number,
    y: number,
    radius: number,
    matches: Address,
    count: number,
  ): void;
  cutLevel(level: Address, x: number, y: number, side: number, pattern: Address): void;
  makeBase(estimate: Address, evidence: Address, base: Address): void;
  cutSlice(tube: Address, index: number, source: Address, x: number, y: number, size: number): number;
  fitModel(values: Address, observed: Address, model: Address, area: number): number;
  addModel(model: Address, x: number, y: number, side: number, scale: number, sums: Address): void;
  correctEvidence(sums: Address, evidence: Address, scratch: Address): void;
  fillBytes(image: Address): number;
  fill(
    target: Address,
    evidence: Address,
    estimate: Address,
    heedGuess: number,
    iterations: number,
    scratch: Address,
  ): void;
}

export const pictureKernels = kernelModule<PictureKernels>('picture');

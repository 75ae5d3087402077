import type { Address } from './heap';
import { kernelModule } from './modules';

type Kernel<Result = void> = (...numbers: (Address | boolean)[]) => Result;

/** The exports of assembly/algebra, where each is described. */
export interface Algebra {
  activate: Kernel;
  correct: Kernel;
  correlate: Kernel;
  diagonalise: Kernel;
  fillMissing: Kernel;
  fit: Kernel;
  gather: Kernel<number>;
  gram: Kernel;
  interleave: Kernel;
  multiply: Kernel;
  orthonormalise: Kernel;
  placeVector: Kernel;
  project: Kernel;
  rebuild: Kernel;
  reflect: Kernel;
  reflectReal: Kernel;
  scatter: Kernel;
  separate: Kernel;
  smoothAcross: Kernel;
  smoothAlong: Kernel;
  spreadMask: Kernel;
  tridiagonalise: Kernel;
  tridiagonaliseReal: Kernel;
}

export const algebraOf = kernelModule<Algebra>('algebra');

export const QUATERNION_BYTES = 16;

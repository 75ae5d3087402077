import { kernelModule } from '../kernels/simd/modules';

/** See assembly/motion for the contract of each. */
export const motionKernels = kernelModule('motion');

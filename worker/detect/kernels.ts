import { kernelModule } from '../kernels/simd/modules';

/** See assembly/detect for the contract of each. */
export const detectKernels = kernelModule('detect');

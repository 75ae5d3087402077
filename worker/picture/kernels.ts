import { kernelModule } from '../kernels/simd/modules';

/** See assembly/picture for the contract of each. */
export const pictureKernels = kernelModule('picture');

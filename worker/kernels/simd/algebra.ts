import { kernelModule } from './modules';

/** See assembly/algebra for the contract of each. */
export const algebraOf = kernelModule('algebra');
export type Algebra = ReturnType<typeof algebraOf>;

export const QUATERNION_BYTES = 16;

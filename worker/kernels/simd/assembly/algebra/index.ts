// Strides and steps are in bytes. A quaternion is one vector: its real part, then i, j and k.
export { activate, fit } from './activation';
export { placeVector, reflect, tridiagonalise } from './householder';
export { correct, smoothAcross, smoothAlong } from './interpolation';
export { gather, interleave, separate, scatter, spreadMask } from './layout';
export { correlate, fillMissing, multiply } from './mode-products';
export { orthonormalise } from './polar';
export { gram, project, rebuild } from './quaternion-products';
export { reflectReal, tridiagonaliseReal } from './real-householder';
export { diagonalise } from './tridiagonal';

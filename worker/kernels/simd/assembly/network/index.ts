export { convolve, correlate } from './convolution';
export { convolveFixed, widenFixed } from './fixed-point';
export { addEnlarged, gate, sumBlocks, widen } from './maps';

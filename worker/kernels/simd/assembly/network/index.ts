export { convolve, correlate } from './convolution';
export { addEnlarged, gate, sumBlocks, widen } from './maps';

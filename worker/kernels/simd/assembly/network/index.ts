export { convolve, correlate } from './convolution';
export { convolveQuantised, joinQuantised, narrowFeatures } from './quantised';
export { addEnlarged, gate, gateClipped, roundValues, sumBlocks, widen } from './maps';

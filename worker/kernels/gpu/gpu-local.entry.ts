// A bundle of its own, so that a worker loads gpu.js only when it is asked to.
export { openGpuJs } from './gpu-js-device';

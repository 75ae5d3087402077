import { build } from '../../scripts/build/targets.mts';

// Threads, workers and kernels run from the build, in tests as in the product.
export const setup = () => build(['kernels', 'programs']);

import type { Backend } from '../../common/settings';
import type { ThreadPool } from '../threads/pool';
import type { Completer } from './problem';
import { SimdCompleter } from './simd-completer';

export async function openCompleter(pool: ThreadPool, backend: Backend): Promise<Completer> {
  const simd = new SimdCompleter(pool);
  if (backend !== 'gpu') return simd;
  return {
    complete: async (problems, signal) => ({
      ...(await simd.complete(problems, signal)),
      fallback: 'This build has no gpu.js back end.',
    }),
  };
}

// Plain JavaScript, because TypeScript loads quickly only once the compile cache is on.
import { enableCompileCache } from 'node:module';
import { join } from 'node:path';

// The variable passes the cache on to the worker and its threads.
process.env.NODE_COMPILE_CACHE ??= join(import.meta.dirname, '../.cache/node');
enableCompileCache();
await import('./build-and-run.mts');

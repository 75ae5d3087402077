// Plain JavaScript, because TypeScript loads quickly only once the compile cache is on.
import { enableCompileCache } from 'node:module';

enableCompileCache();
await import('./build-and-run.mts');

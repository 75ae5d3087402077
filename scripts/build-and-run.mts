import { createRequire } from 'node:module';
import { join } from 'node:path';
import windowless from '../main/cli/windowless.json' with { type: 'json' };
import { dist } from './build/sources.mts';
import { build } from './build/targets.mts';

await (windowless.includes(process.argv[2]) ? build(['kernels', 'programs']) : build());

// npm runs scripts in the checkout, but paths are meant from where the user typed them.
if (process.env.INIT_CWD && ['lacuna', 'start'].includes(process.env.npm_lifecycle_event ?? '')) {
  process.chdir(process.env.INIT_CWD);
}
createRequire(import.meta.url)(join(dist, 'cli.cjs'));

// Runs a program that imports the product's source, such as a benchmark: node scripts/run.mts FILE [ARGUMENT…]
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build as bundle } from 'esbuild';
import { dist, root } from './build/sources.mts';
import { build } from './build/targets.mts';

const [entry] = process.argv.splice(2, 1);
const outfile = join(root, '.cache', 'run', `${entry.replace(/\W/g, '-')}.mjs`);

await build(['kernels', 'programs']);
await bundle({
  entryPoints: [resolve(root, entry)],
  outfile,
  bundle: true,
  platform: 'node',
  format: 'esm',
  packages: 'external',
  define: { __filename: 'import.meta.filename' },
  logLevel: 'warning',
});
process.env.LACUNA_BUILD_FOLDER = dist;
await import(pathToFileURL(outfile).href);

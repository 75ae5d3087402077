// Plain JavaScript, because without the development dependencies this runs on the user's own Node.
import { existsSync } from 'node:fs';

if (!existsSync('node_modules/esbuild')) {
  console.error(
    'Lacuna is built with its development dependencies, which npm leaves out with --global or --omit=dev.\n' +
      'For a global install, run `npm install && npm pack` in a clone, and install that tarball.',
  );
  process.exit(1);
}
await import('./build/index.mts');

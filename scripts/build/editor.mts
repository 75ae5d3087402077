import { join } from 'node:path';
import type { Plugin } from 'vite';
import { recordPackages } from './notices.mts';
import { dist, filesIn, root, whenChanged } from './sources.mts';

const recordModules: Plugin = {
  name: 'record-modules',
  generateBundle(_options, bundle) {
    const chunks = Object.values(bundle).filter((output) => output.type === 'chunk');
    recordPackages(
      'editor',
      chunks.flatMap(({ moduleIds }) => moduleIds),
    );
  },
};

export async function buildEditor(): Promise<void> {
  await whenChanged('editor', filesIn('common', 'renderer', 'resources'), async () => {
    const { build } = await import('vite');
    await build({
      root: join(root, 'renderer'),
      base: './',
      configFile: false,
      logLevel: 'warn',
      plugins: [recordModules],
      build: {
        outDir: join(dist, 'editor'),
        emptyOutDir: true,
        target: 'chrome114',
        assetsInlineLimit: 0,
        chunkSizeWarningLimit: 1500,
        // Radix marks its modules "use client", which means nothing without a server.
        rolldownOptions: { checks: { moduleLevelDirective: false } },
      },
    });
  });
}

import { join } from 'node:path';
import { dist, filesIn, root, whenChanged } from './sources.mts';

export async function buildEditor(): Promise<void> {
  await whenChanged('editor', filesIn('common', 'renderer'), async () => {
    const { build } = await import('vite');
    await build({
      root: join(root, 'renderer'),
      base: './',
      configFile: false,
      logLevel: 'warn',
      build: {
        outDir: join(dist, 'editor'),
        emptyOutDir: true,
        target: 'chrome114',
        assetsInlineLimit: 0,
        chunkSizeWarningLimit: 1500,
      },
    });
  });
}

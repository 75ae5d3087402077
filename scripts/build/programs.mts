import { createHash } from 'node:crypto';
import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { basename, join } from 'node:path';
import type { Plugin } from 'esbuild';
import { recordPackages } from './notices.mts';
import { dist, filesIn, root, whenChanged } from './sources.mts';

const ENTRY = '.entry.ts';

/** Only through a namespace import does esbuild drop what is unused of zod, which is most of it and slow to load. */
const leanZod: Plugin = {
  name: 'lean-zod',
  setup: (build) =>
    build.onLoad({ filter: /\.ts$/ }, async ({ path }) => ({
      contents: (await readFile(path, 'utf8')).replace("import { z } from 'zod'", "import * as z from 'zod'"),
      loader: 'ts',
    })),
};

/** Names the engine in the keys of cached patches. */
function hashOf(files: string[]): string {
  const hash = createHash('sha256');
  for (const file of files.sort()) hash.update(readFileSync(file));
  return hash.digest('hex');
}

/** Each NAME.entry.ts becomes dist/NAME.cjs, for the oldest Node that an Electron of ours carries. */
export async function buildPrograms(): Promise<void> {
  const sources = filesIn('common', 'main', 'worker');
  await whenChanged('programs', sources, async () => {
    const { build } = await import('esbuild');
    const { metafile } = await build({
      absWorkingDir: root,
      metafile: true,
      entryPoints: sources
        .filter((file) => file.endsWith(ENTRY))
        .map((file) => ({ in: file, out: basename(file, ENTRY) })),
      outdir: dist,
      outExtension: { '.js': '.cjs' },
      bundle: true,
      plugins: [leanZod],
      platform: 'node',
      target: 'node18.15',
      external: ['electron', 'better-sqlite3', 'gl', 'webgpu'],
      logLevel: 'warning',
    });
    writeFileSync(join(dist, 'engine.txt'), hashOf(filesIn('common/masks', 'worker')));
    copyFileSync(join(root, 'worker/detect/network/weights.bin'), join(dist, 'weights.bin'));
    recordPackages('programs', Object.keys(metafile.inputs));
  });
}

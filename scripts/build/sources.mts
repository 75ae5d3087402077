import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';

export const root = resolve(import.meta.dirname, '../..');
export const dist = join(root, 'dist');

/** Every file below the given folders of the checkout. */
export function filesIn(...folders: string[]): string[] {
  return folders
    .flatMap((folder) => readdirSync(join(root, folder), { recursive: true, withFileTypes: true }))
    .filter((entry) => entry.isFile() && !entry.parentPath.endsWith('.cache'))
    .map((entry) => join(entry.parentPath, entry.name));
}

/** Runs `make` unless it last succeeded on these same inputs. */
export async function whenChanged(name: string, inputs: string[], make: () => Promise<void>): Promise<void> {
  const hash = createHash('sha1');
  for (const file of [...inputs, ...filesIn('scripts/build'), join(root, 'package.json')]) {
    hash.update(`${file} ${statSync(file).mtimeMs}\n`);
  }
  const state = hash.digest('hex');
  const stamp = join(dist, '.cache', name);
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === state) return;

  mkdirSync(join(dist, '.cache'), { recursive: true });
  await make();
  writeFileSync(stamp, state);
}

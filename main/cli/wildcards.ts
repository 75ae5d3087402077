import { existsSync, readdirSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';

const inOrder = new Intl.Collator('en', { numeric: true }).compare;

function matcherOf(pattern: string): RegExp {
  const literal = pattern.replace(/[.+^${}()|[\]\\]/g, '\\$&');
  const source = literal.replace(/\*+/g, '.*').replaceAll('?', '.');
  // As in a shell, hidden files are left out, such as the "._" twins that macOS leaves on a stick.
  const visible = pattern.startsWith('.') ? '' : '(?!\\.)';
  return new RegExp(`^${visible}${source}$`, process.platform === 'win32' ? 'sui' : 'su');
}

function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder).sort(inOrder);
  } catch {
    return [];
  }
}

function matches(path: string): string[] {
  if (existsSync(path)) return [path];
  if (!/[*?]/.test(path) || dirname(path) === path) return [];
  const matcher = matcherOf(basename(path));
  return matches(dirname(path)).flatMap((folder) =>
    namesIn(folder)
      .filter((name) => matcher.test(name))
      .map((name) => join(folder, name)),
  );
}

/** Expands `*` and `?`, which the shells of Windows leave to the program. What matches nothing stays, to be reported. */
export function expandWildcards(paths: string[]): string[] {
  return paths.flatMap((path) => {
    const found = matches(path);
    return found.length > 0 ? found : [path];
  });
}

import { readFile } from 'node:fs/promises';
import { extname, join } from 'node:path';
import { builtFile } from '../built-file';

const TYPES: Record<string, string> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.svg': 'image/svg+xml',
  '.png': 'image/png',
  '.woff2': 'font/woff2',
};

// Radix positions its parts with inline styles. No script is ever inline.
const POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  "style-src 'self' 'unsafe-inline'",
  "img-src 'self' data: blob:",
  "font-src 'self'",
  "connect-src 'self'",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
].join('; ');

/** The build names its files plainly, so nothing needs decoding and no name can lead out of the folder. */
const PLAIN_PATH = /^(\/\w[\w.-]*)+$/;

/** One of the built editor's files, with the headers that both hosts send. Null if there is none at `urlPath`. */
export async function editorFile(
  urlPath: string,
): Promise<{ body: Buffer; headers: Record<string, string> } | null> {
  const path = urlPath === '/' ? '/index.html' : urlPath;
  const type = TYPES[extname(path)];
  const body =
    type && PLAIN_PATH.test(path) && (await readFile(join(builtFile('editor'), path)).catch(() => null));
  if (!body) return null;
  const headers = {
    'Content-Type': type,
    'Content-Security-Policy': POLICY,
    'X-Content-Type-Options': 'nosniff',
    'Referrer-Policy': 'no-referrer',
    'Cross-Origin-Opener-Policy': 'same-origin',
    'Cross-Origin-Resource-Policy': 'same-origin',
    'Cache-Control': 'no-store',
  };
  return { body, headers };
}

import { gunzipSync, gzipSync } from 'node:zlib';

/** JSON in gzip, for what would be too large as text. */
export const pack = (value: unknown): Buffer => gzipSync(JSON.stringify(value), { level: 1 });

export function unpack(bytes: Uint8Array): unknown {
  try {
    return JSON.parse(gunzipSync(bytes, { maxOutputLength: 2 ** 29 }).toString());
  } catch (error) {
    throw new SyntaxError('A packed value cannot be read', { cause: error });
  }
}

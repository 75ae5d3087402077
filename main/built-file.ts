import { join } from 'node:path';

/** A file that the build puts beside the bundles. Tests run from source, so they name the folder. */
export function builtFile(name: string): string {
  return join(process.env.LACUNA_BUILD_FOLDER ?? __dirname, name);
}

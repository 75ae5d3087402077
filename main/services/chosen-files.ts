import { randomUUID } from 'node:crypto';
import { existsSync } from 'node:fs';
import { basename, extname, resolve } from 'node:path';
import {
  PROJECT_EXTENSION,
  type ChosenFile,
  type OpenPurpose,
  type SavePurpose,
} from '../../common/api/files';
import { Failure } from '../../common/failure';
import { isFolder } from '../files';

/** `fill` lets new files be made in a folder; `replace` is the user's consent to lose an existing file. */
type Right = 'read' | 'fill' | 'create' | 'replace';

export interface Target {
  path: string;
  overwrite: boolean;
}

export const isProjectPath = (path: string): boolean =>
  extname(path).toLowerCase() === `.${PROJECT_EXTENSION}`;

/** What a name typed into a save dialog stands for. */
export function savePathOf(purpose: SavePurpose, path: string): string {
  return purpose === 'project' && !isProjectPath(path) ? `${path}.${PROJECT_EXTENSION}` : path;
}

/** The files that the user chose, each behind a handle that cannot be guessed and that serves one use. */
export class ChosenFiles {
  private readonly grants = new Map<string, { path: string; right: Right }>();
  private readonly handles = new Map<string, string>();

  opened(path: string, purpose?: OpenPurpose): ChosenFile {
    return this.grant(path, purpose === 'export-folder' ? 'fill' : 'read');
  }

  /** The dialog must have asked about replacing `path`, if it exists. */
  saved(path: string, purpose: SavePurpose): ChosenFile {
    const full = savePathOf(purpose, path);
    return this.grant(full, full === path && existsSync(path) ? 'replace' : 'create');
  }

  toRead(handle: string): string {
    return this.lookUp(handle, ['read']).path;
  }

  /** If the user chose a folder, `nameIn` picks a path inside it. */
  toWrite(handle: string, nameIn: (folder: string) => string): Target {
    const { path, right } = this.lookUp(handle, ['fill', 'create', 'replace']);
    if (right === 'fill' || (right === 'replace' && isFolder(path)))
      return { path: nameIn(path), overwrite: false };
    return { path, overwrite: right === 'replace' };
  }

  private grant(given: string, right: Right): ChosenFile {
    const path = resolve(given);
    const key = `${right} ${path}`;
    const file = this.handles.get(key) ?? randomUUID();
    this.handles.set(key, file);
    this.grants.set(file, { path, right });
    return { file, name: basename(path), path };
  }

  private lookUp(handle: string, rights: Right[]): { path: string; right: Right } {
    const grant = this.grants.get(handle);
    if (grant && rights.includes(grant.right)) return grant;
    throw new Failure('forbidden', 'That file was not chosen for this purpose. Choose it again.');
  }
}

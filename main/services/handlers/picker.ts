import { existsSync, readdirSync, realpathSync } from 'node:fs';
import { homedir } from 'node:os';
import { basename, delimiter, dirname, join, resolve } from 'node:path';
import { CHOICES, type FolderEntry, type Place } from '../../../common/api/files';
import { Failure } from '../../../common/failure';
import { isFolder, namesBelow, plainName, statOf } from '../../files';
import { projectsFolder } from '../../user-folders';
import { videosFolder } from '../../videos-folder';
import { savePathOf, type ChosenFiles } from '../chosen-files';
import type { HandlersOf } from './handlers-of';

function holdsAnything(folder: string): boolean {
  try {
    return readdirSync(folder).length > 0;
  } catch {
    return false;
  }
}

const drives = (): string[] =>
  process.platform === 'win32'
    ? [...'ABCDEFGHIJKLMNOPQRSTUVWXYZ'].map((letter) => `${letter}:\\`)
    : ['/Volumes', '/media', '/run/media', '/mnt'].filter(holdsAnything);

/** The folders that the picker may show: those that the user named when starting Lacuna, and the usual ones. */
function placesAround(files: string[]): Place[] {
  const { LACUNA_FOLDERS = '', INIT_CWD = process.cwd() } = process.env;
  const named = [...LACUNA_FOLDERS.split(delimiter).filter(Boolean), ...files.map((file) => dirname(file))];
  const paths = [...named, videosFolder(), homedir(), INIT_CWD, projectsFolder(), ...drives()]
    .filter(isFolder)
    .map((path) => realpathSync(path));
  const nameOf = (path: string): string => {
    if (path === homedir()) return 'Home';
    return path === projectsFolder() ? 'Projects' : basename(path) || path;
  };
  return [...new Set(paths)].map((path) => ({ name: nameOf(path), path }));
}

const isShown = (name: string): boolean => !name.startsWith('.');

const liesIn = (places: Place[], path: string): boolean =>
  places.some((place) => namesBelow(place.path, path)?.every(isShown));

/** Judges a path by where it really leads. The answer does not tell what exists outside the places. */
function reach(places: Place[], given: string): string {
  const path = statOf(given) ? realpathSync(given) : resolve(given);
  if (!liesIn(places, path)) {
    throw new Failure(
      'forbidden',
      `${given} is outside the folders that Lacuna may show. To use it, name it when you start Lacuna.`,
    );
  }
  if (!statOf(path))
    throw new Failure('file-missing', `There is no “${basename(path)}” in ${dirname(path)}.`);
  return path;
}

function entriesOf(folder: string): FolderEntry[] {
  const byName = new Intl.Collator(undefined, { numeric: true }).compare;
  try {
    return readdirSync(folder)
      .filter(isShown)
      .sort(byName)
      .flatMap((name) => {
        const path = join(folder, name);
        const stats = statOf(path);
        return stats ? [{ name, path, size: stats.isDirectory() ? null : stats.size }] : [];
      })
      .sort((a, b) => Number(a.size !== null) - Number(b.size !== null));
  } catch (error) {
    throw new Failure('unreadable', `The folder ${folder} cannot be read.`, { cause: error });
  }
}

/** `startFiles` were named on the command line; null turns the picker off, for a host with dialogs of its own. */
export function pickerHandlers(chosen: ChosenFiles, startFiles: string[] | null): HandlersOf<'picker'> {
  function currentPlaces(): Place[] {
    if (!startFiles) throw new Failure('forbidden', "Use the system's dialog to choose a file.");
    return placesAround(startFiles);
  }

  return {
    'picker.list'({ purpose, path: given }) {
      const places = currentPlaces();
      const start = purpose === 'project' && isFolder(projectsFolder()) ? projectsFolder() : places[0].path;
      const path = reach(places, given ?? start);
      const parent = dirname(path) !== path && liesIn(places, dirname(path)) ? dirname(path) : null;
      return { path, parent, places, entries: entriesOf(path) };
    },

    'picker.open'({ purpose, paths }) {
      const places = currentPlaces();
      const wantsFolder = CHOICES[purpose].picks === 'folder';
      return paths.map((given) => {
        const path = reach(places, given);
        if (isFolder(path) === wantsFolder) return chosen.opened(path, purpose);
        throw new Failure('bad-input', `“${basename(path)}” is not a ${wantsFolder ? 'folder' : 'file'}.`);
      });
    },

    'picker.save'({ purpose, folder, name, replace }) {
      const places = currentPlaces();
      const path = savePathOf(purpose, join(reach(places, folder), plainName(name)));
      if (!isShown(name))
        throw new Failure('bad-input', 'A name that starts with a full stop would be hidden.');
      if (existsSync(path) && !replace)
        throw new Failure('file-exists', `“${basename(path)}” already exists.`);
      return chosen.saved(path, purpose);
    },
  };
}

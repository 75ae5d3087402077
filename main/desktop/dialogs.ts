import { homedir } from 'node:os';
import { basename, dirname, extname, join } from 'node:path';
import { dialog, shell, type BrowserWindow, type FileFilter, type OpenDialogOptions } from 'electron';
import { CHOICES, SAVE_TITLES, type Purpose } from '../../common/api/files';
import { Failure } from '../../common/failure';
import { isFolder } from '../files';
import type { NativeDialogs } from '../services';
import { projectsFolder } from '../user-folders';
import { videosFolder } from '../videos-folder';

const ANY_FILE: FileFilter = { name: 'All files', extensions: ['*'] };
const PROPERTIES: Record<string, OpenDialogOptions['properties']> = {
  file: ['openFile'],
  files: ['openFile', 'multiSelections'],
  folder: ['openDirectory', 'createDirectory'],
};

export function nativeDialogs(window: BrowserWindow): NativeDialogs {
  let lastFolder = videosFolder();
  const startOf = (purpose: Purpose): string =>
    [purpose === 'project' ? projectsFolder() : lastFolder, lastFolder].find(isFolder) ?? homedir();

  return {
    async open(purpose) {
      const { title, picks, filter } = CHOICES[purpose];
      const { canceled, filePaths } = await dialog.showOpenDialog(window, {
        title,
        defaultPath: startOf(purpose),
        properties: PROPERTIES[picks],
        filters: filter && [filter, ANY_FILE],
      });
      if (canceled) return [];
      if (filePaths.length > 0 && purpose !== 'project') lastFolder = dirname(filePaths[0]);
      return filePaths;
    },

    async save(purpose, name) {
      const extension = extname(name).slice(1);
      const { canceled, filePath } = await dialog.showSaveDialog(window, {
        title: SAVE_TITLES[purpose],
        defaultPath: join(startOf(purpose), basename(name)),
        properties: ['createDirectory', 'showOverwriteConfirmation'],
        filters: extension
          ? [{ name: extension.toUpperCase(), extensions: [extension] }, ANY_FILE]
          : undefined,
      });
      if (canceled || !filePath) return null;
      if (purpose !== 'project') lastFolder = dirname(filePath);
      return filePath;
    },

    async reveal(path, how) {
      if (how === 'folder') return shell.showItemInFolder(path);
      const complaint = await shell.openPath(path);
      if (complaint)
        throw new Failure('unreadable', `The system could not play “${basename(path)}”: ${complaint}`);
    },
  };
}

import { z } from 'zod';

/** Stands for a file that the user chose. The editor never names a path. */
export const FileHandle = z.string().min(1).max(128);

export interface ChosenFile {
  file: string;
  name: string;
  /** For display only. */
  path: string;
}

export const OpenPurpose = z.enum([
  'clips',
  'frame-folder',
  'project',
  'mask',
  'mask-folder',
  'export-folder',
  'reference',
]);
export type OpenPurpose = z.infer<typeof OpenPurpose>;

export const SavePurpose = z.enum(['project', 'export', 'mask', 'frame']);
export type SavePurpose = z.infer<typeof SavePurpose>;

export const Purpose = z.enum([...OpenPurpose.options, ...SavePurpose.options]);
export type Purpose = z.infer<typeof Purpose>;

export const PROJECT_EXTENSION = 'lacuna';

const IMAGES = 'png tif tiff dpx exr jpg jpeg bmp'.split(' ');
const VIDEOS = 'mp4 m4v mov mkv avi webm mpg mpeg m2v ts mts m2ts vob dv mxf y4m wmv flv ogv 3gp'.split(' ');

export const isPlayable = (path: string): boolean =>
  VIDEOS.some((type) => path.toLowerCase().endsWith(`.${type}`));

interface Choice {
  title: string;
  picks: 'file' | 'files' | 'folder';
  /** What is offered first. The user may still ask for any file. */
  filter?: { name: string; extensions: string[] };
}

/** How both hosts' dialogs ask for each kind of file. */
export const CHOICES: Record<Purpose, Choice> = {
  clips: {
    title: 'Add clips',
    picks: 'files',
    filter: { name: 'Video', extensions: [...VIDEOS, ...IMAGES] },
  },
  'frame-folder': { title: 'Choose a folder of numbered frames', picks: 'folder' },
  project: {
    title: 'Open a project',
    picks: 'file',
    filter: { name: 'Lacuna project', extensions: [PROJECT_EXTENSION] },
  },
  mask: {
    title: 'Import a mask',
    picks: 'file',
    filter: { name: 'Mask', extensions: [...IMAGES, ...VIDEOS] },
  },
  'mask-folder': { title: 'Choose a folder of masks', picks: 'folder' },
  'export-folder': { title: 'Choose where to export', picks: 'folder' },
  reference: {
    title: 'Choose the retouched frame',
    picks: 'file',
    filter: { name: 'Picture', extensions: IMAGES },
  },
  frame: { title: 'Export a frame', picks: 'file', filter: { name: 'PNG', extensions: ['png'] } },
  export: { title: 'Export', picks: 'file', filter: { name: 'Video', extensions: VIDEOS } },
};

export const SAVE_TITLES: Record<SavePurpose, string> = {
  project: 'New project',
  export: 'Export',
  mask: 'Export masks',
  frame: 'Export a frame',
};

export interface Place {
  name: string;
  path: string;
}

export interface FolderEntry extends Place {
  /** In bytes; null for a folder. */
  size: number | null;
}

export interface FolderListing {
  path: string;
  /** Null at the top of a place. */
  parent: string | null;
  places: Place[];
  entries: FolderEntry[];
}

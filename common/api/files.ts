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
]);
export type OpenPurpose = z.infer<typeof OpenPurpose>;

export const SavePurpose = z.enum(['project', 'export', 'mask']);
export type SavePurpose = z.infer<typeof SavePurpose>;

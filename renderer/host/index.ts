import type { ChosenFile, OpenPurpose, SavePurpose } from '../../common/api/files';
import { upload } from './browser';
import { host } from './connection';
import { desktop } from './desktop';
import { pick } from './picker/request';

export { host };
export { HostDialogs } from './host-dialogs';

/** Empty if the user cancels. */
export function chooseFiles(purpose: OpenPurpose): Promise<ChosenFile[]> {
  return desktop ? host.call('files.open', { purpose }) : pick({ mode: 'open', purpose });
}

/** Null if the user cancels. The dialog asks before it lets a file be replaced. */
export async function chooseSaveFile(purpose: SavePurpose, name: string): Promise<ChosenFile | null> {
  if (desktop) return host.call('files.save', { purpose, name });
  const [file] = await pick({ mode: 'save', purpose, name });
  return file ?? null;
}

export async function droppedFiles(files: File[]): Promise<ChosenFile[]> {
  const chosen = await Promise.all(files.map((file) => (desktop ? desktop.droppedFile(file) : upload(file))));
  return chosen.filter((file) => file !== null);
}

/** The desktop's page has no permissions, so its host writes to the clipboard. */
export function copyText(text: string): Promise<void> {
  return desktop ? desktop.copyText(text) : navigator.clipboard.writeText(text);
}

/** Hears the id of each command chosen in the desktop's menu. Gives a function that stops listening. */
export function onMenuCommand(listener: (command: string) => void): () => void {
  return desktop?.onMenuCommand(listener) ?? (() => {});
}

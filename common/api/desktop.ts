import type { ChosenFile } from './files';

/** The page posts this to its own window, with the port on which it wants the API served. */
export const CONNECT_MESSAGE = 'lacuna:connect';
/** The page gets this with a new frame line's port, or with none when the line is gone. */
export const FRAME_LINE_MESSAGE = 'lacuna:frame-line';

/** All that the desktop's preload script adds to the page, as `window.lacunaDesktop`. */
export interface DesktopBridge {
  /** Takes a `File` that the user dropped. One that the page made up has no path, and is refused. */
  droppedFile(file: unknown): Promise<ChosenFile | null>;
  copyText(text: string): Promise<void>;
  onMenuCommand(listener: (command: string) => void): () => void;
}

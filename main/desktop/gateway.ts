import { isAbsolute } from 'node:path';
import { clipboard, ipcMain, type BrowserWindow, type IpcMainInvokeEvent } from 'electron';
import { portChannel } from '../../common/rpc/port-channel';
import type { Services } from '../services';
import type { FrameLine } from './frame-line';
import { IPC } from './ipc-names';
import { EDITOR_URL } from './protocol';

/** The one way in from a page, open to the top frame of the editor's window alone. */
export function openGateway(window: BrowserWindow, services: Services, frameLine: FrameLine): void {
  const isEditor = ({ senderFrame }: Pick<IpcMainInvokeEvent, 'senderFrame'>): boolean =>
    !window.isDestroyed() &&
    senderFrame === window.webContents.mainFrame &&
    senderFrame.url.startsWith(EDITOR_URL);

  ipcMain.on(IPC.connect, (event) => {
    const [port] = event.ports;
    if (!port || !isEditor(event)) return port?.close();
    services.serve(portChannel(port));
    frameLine.join();
  });
  ipcMain.handle(IPC.copy, async (event, text: unknown) => {
    if (isEditor(event) && typeof text === 'string') await clipboard.writeText(text);
  });
  ipcMain.handle(IPC.drop, (event, path: unknown) =>
    isEditor(event) && typeof path === 'string' && isAbsolute(path) ? services.chosen.opened(path) : null,
  );
}

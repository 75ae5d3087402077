import { isAbsolute } from 'node:path';
import { ipcMain, type BrowserWindow, type IpcMainInvokeEvent, type MessagePortMain } from 'electron';
import { Failure } from '../../common/failure';
import type { Channel } from '../../common/rpc/channel';
import type { Services } from '../services';
import { IPC } from './ipc-names';
import { EDITOR_URL } from './protocol';

function portChannel(port: MessagePortMain): Channel {
  port.start();
  return {
    send: (message) => port.postMessage(message),
    onMessage: (listener) => port.on('message', ({ data }) => listener(data)),
    onClose: (listener) =>
      port.once('close', () => listener(new Failure('cancelled', 'The page was closed.'))),
  };
}

/** The one way in from a page, open to the top frame of the editor's window alone. */
export function openGateway(window: BrowserWindow, services: Services): void {
  const isEditor = ({ senderFrame }: Pick<IpcMainInvokeEvent, 'senderFrame'>): boolean =>
    !window.isDestroyed() &&
    senderFrame === window.webContents.mainFrame &&
    senderFrame.url.startsWith(EDITOR_URL);

  ipcMain.on(IPC.connect, (event) => {
    const [port] = event.ports;
    if (port && isEditor(event)) services.serve(portChannel(port));
    else port?.close();
  });
  ipcMain.handle(IPC.drop, (event, path: unknown) =>
    isEditor(event) && typeof path === 'string' && isAbsolute(path) ? services.chosen.opened(path) : null,
  );
}

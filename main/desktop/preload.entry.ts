import { contextBridge, ipcRenderer, webUtils } from 'electron';
import { CONNECT_MESSAGE, FRAME_LINE_MESSAGE, type DesktopBridge } from '../../common/api/desktop';
import { IPC } from './ipc-names';

type PageMessage = { source: unknown; data: unknown; ports: Parameters<typeof ipcRenderer.postMessage>[2] };
declare const window: {
  addEventListener(type: 'message', listener: (event: PageMessage) => void): void;
  postMessage(data: string, origin: string, ports: PageMessage['ports']): void;
};

window.addEventListener('message', ({ source, data, ports }) => {
  if (source === window && data === CONNECT_MESSAGE) ipcRenderer.postMessage(IPC.connect, null, ports);
});
ipcRenderer.on(IPC.frameLine, ({ ports }) => window.postMessage(FRAME_LINE_MESSAGE, '/', ports));

/** Empty for anything but a file that came from the user. */
function pathOf(file: unknown): string {
  if (!(file instanceof File)) return '';
  // Electron 25 has no webUtils, and puts the path on the file.
  return webUtils ? webUtils.getPathForFile(file) : (file as File & { path: string }).path;
}

const bridge: DesktopBridge = {
  droppedFile: (file) => ipcRenderer.invoke(IPC.drop, pathOf(file)),
  copyText: (text) => ipcRenderer.invoke(IPC.copy, text),
  onMenuCommand(listener) {
    const forward = (_: unknown, command: string): void => listener(command);
    ipcRenderer.on(IPC.menu, forward);
    return () => void ipcRenderer.off(IPC.menu, forward);
  },
};
contextBridge.exposeInMainWorld('lacunaDesktop', bridge);

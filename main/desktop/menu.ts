import { clipboard, Menu, shell, type BrowserWindow } from 'electron';
import type { Services } from '../services';
import { logPath } from '../services/log';

export function installMenu(_window: BrowserWindow, services: Services): void {
  const help = [
    { label: 'Copy diagnostics', click: async () => clipboard.writeText(await services.diagnostics()) },
    { label: 'Show log file', click: () => shell.showItemInFolder(logPath()) },
  ];
  Menu.setApplicationMenu(Menu.buildFromTemplate([{ role: 'fileMenu' }, { role: 'help', submenu: help }]));
}

import { join } from 'node:path';
import { app, Menu, shell, type BrowserWindow, type MenuItemConstructorOptions as Item } from 'electron';
import { COMMANDS, MENUS, type CommandId, type Menu as MenuName } from '../../common/commands';
import { builtFile } from '../built-file';
import { logPath } from '../services/log';
import { IPC } from './ipc-names';

const MAC = process.platform === 'darwin';
const NOTICES = 'THIRD-PARTY-NOTICES.txt';
const LINE: Item = { type: 'separator' };

/** On macOS, a text field gets these keys only through the menu. */
const TEXT_EDITS: Partial<Record<CommandId, 'undo' | 'redo' | 'copy' | 'paste' | 'selectAll'>> = {
  undo: 'undo',
  redo: 'redo',
  'masks.copy': 'copy',
  'masks.paste': 'paste',
  'masks.selectAll': 'selectAll',
};

const noticesPath = (): string =>
  app.isPackaged ? join(process.resourcesPath, NOTICES) : builtFile(NOTICES);

const SYSTEM_ITEMS: Partial<Record<MenuName, Item[]>> = {
  File: [LINE, { role: MAC ? 'close' : 'quit' }],
  Edit: MAC ? [{ role: 'cut', visible: false }] : [],
  View: [LINE, { role: 'togglefullscreen' }],
  Help: [
    { label: 'Show the log file', click: () => shell.showItemInFolder(logPath()) },
    { label: 'Licences', click: () => void shell.openPath(noticesPath()) },
    ...(MAC ? [] : [LINE, { role: 'about' } as const]),
  ],
};

/** The page handles every key itself, knowing what has the focus. The menu only shows them. */
function itemsOf(name: MenuName, { webContents }: BrowserWindow): Item[] {
  const commands = COMMANDS.filter(({ menu }) => menu === name);
  return commands.flatMap(({ id, label, keys, section }, i) => {
    const textEdit = TEXT_EDITS[id];
    const item: Item = {
      id,
      label,
      accelerator: keys[0],
      registerAccelerator: false,
      click(_item, _window, event) {
        // macOS passes on the keys that the page has turned down.
        if (!event?.triggeredByAccelerator) webContents.send(IPC.menu, id);
        else if (textEdit) webContents[textEdit]();
      },
    };
    return i > 0 && section !== commands[i - 1].section ? [LINE, item] : [item];
  });
}

export function installMenu(window: BrowserWindow): void {
  const menus: Item[] = MENUS.map((name) => ({
    label: name,
    role: name === 'Help' ? 'help' : undefined,
    submenu: [...itemsOf(name, window), ...(SYSTEM_ITEMS[name] ?? [])],
  }));
  if (MAC) {
    menus.unshift({ role: 'appMenu' });
    menus.splice(-1, 0, { role: 'windowMenu' });
  }
  Menu.setApplicationMenu(Menu.buildFromTemplate(menus));
}

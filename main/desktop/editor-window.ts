import { BrowserWindow, dialog, screen } from 'electron';
import { builtFile } from '../built-file';
import { log } from '../services/log';
import { readPreferences, rememberIfPossible } from '../services/preferences';

/** A page that dies again this soon would only go on dying. */
const REPEAT_MS = 5000;

export function createEditorWindow(): BrowserWindow {
  const room = screen.getPrimaryDisplay().workAreaSize;
  const { width, height, maximised } = readPreferences().window;
  const window = new BrowserWindow({
    title: 'Lacuna',
    icon: builtFile('icon.png'),
    width: Math.min(width, room.width),
    height: Math.min(height, room.height),
    minWidth: 960,
    minHeight: 600,
    backgroundColor: '#141414',
    webPreferences: {
      preload: builtFile('preload.cjs'),
      sandbox: true,
      contextIsolation: true,
      nodeIntegration: false,
      spellcheck: false,
    },
  });
  if (maximised) window.maximize();
  window.on('close', () => {
    const { width, height } = window.getNormalBounds();
    rememberIfPossible({ window: { width, height, maximised: window.isMaximized() } });
  });

  // All that matters is in the project, so a page that dies loses nothing by starting again.
  let lastDeath = -Infinity;
  window.webContents.on('render-process-gone', (_, { reason }) => {
    log(`The editor's page stopped (${reason}).`);
    if (performance.now() - lastDeath < REPEAT_MS) {
      dialog.showErrorBox('Lacuna', `The editor keeps stopping (${reason}). Your edits are saved.`);
      window.close();
    } else setImmediate(() => window.isDestroyed() || window.reload());
    lastDeath = performance.now();
  });
  return window;
}

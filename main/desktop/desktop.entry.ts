import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { app, dialog, nativeTheme } from 'electron';
import { z } from 'zod';
import { reportOf } from '../../common/failure';
import type { Launcher } from '../jobs/worker-process';
import { Services } from '../services';
import { isProjectPath } from '../services/chosen-files';
import { logError } from '../services/log';
import { dataFolder } from '../user-folders';
import { APP_ID } from './app-id';
import { filesIn } from './command-line';
import { confirmClose, mayStopQueue } from './confirm-close';
import { nativeDialogs } from './dialogs';
import { createEditorWindow } from './editor-window';
import { FrameLine } from './frame-line';
import { openGateway } from './gateway';
import { commandIn, handOver } from './hand-over';
import { harden } from './hardening';
import { installMenu } from './menu';
import { declareScheme, EDITOR_URL, serveEditorFiles } from './protocol';
import { queueStatus } from './queue-status';
import { utilityWorker } from './utility-worker';

const Launch = z.object({ files: z.array(z.string()) }).catch({ files: [] });

const files = filesIn(process.argv, Boolean(process.defaultApp));
/** Until there is a window, files from the system wait with those of the command line. */
let open = (more: string[]): void => void files.push(...more);

async function start(): Promise<void> {
  declareScheme();
  if (process.platform === 'win32' && app.isPackaged) app.setAppUserModelId(APP_ID);
  app.on('second-instance', (_event, _argv, _folder, launch) => open(Launch.parse(launch).files));
  app.on('open-file', (event, path) => {
    event.preventDefault();
    open([path]);
  });
  await app.whenReady();

  nativeTheme.themeSource = 'dark';
  harden();
  serveEditorFiles();
  const window = createEditorWindow();
  const frameLine = new FrameLine(window.webContents);
  const launch: Launcher = (role) =>
    utilityWorker(role, (child) => role === 'viewer' && frameLine.setViewer(child));
  const services = new Services({ launch, files, dialogs: nativeDialogs(window) });
  openGateway(window, services, frameLine);
  installMenu(window);
  confirmClose(window, services);
  const showQueue = queueStatus(window);
  services.on('state', ({ project }) => {
    frameLine.allow(project);
    showQueue(project);
  });

  open = async (more) => {
    if (window.isDestroyed()) return;
    if (window.isMinimized()) window.restore();
    window.focus();
    const leaves = more.some((path) => isProjectPath(path) && path !== services.state.project?.path);
    if (!leaves || (await mayStopQueue(window, services, 'Stop and open'))) await services.openFiles(more);
  };
  window.once('closed', () => app.quit());
  app.once('will-quit', (event) => {
    event.preventDefault();
    void services.close().finally(() => app.exit());
  });
  // The load is cut short, and no harm done, if the window is closed at once.
  window.loadURL(EDITOR_URL).catch((error) => logError('Loading the editor', error));
}

function giveUp(error: unknown): void {
  logError('Starting', error);
  dialog.showErrorBox('Lacuna could not start', reportOf(error).message);
  app.exit(1);
}

function claimUserData(): boolean {
  const folder = join(dataFolder(), 'chromium');
  mkdirSync(folder, { recursive: true });
  app.setPath('userData', folder);
  return app.requestSingleInstanceLock({ files });
}

process.on('uncaughtException', (error) => logError('The main process', error));
process.on('unhandledRejection', (error) => logError('The main process', error));
const command = app.isPackaged && process.platform === 'linux' && commandIn(process.argv);
try {
  if (command) app.exit(handOver(command));
  else if (claimUserData()) start().catch(giveUp);
  else app.quit();
} catch (error) {
  giveUp(error);
}

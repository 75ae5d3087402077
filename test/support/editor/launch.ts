import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { _electron, chromium, type ElectronApplication, type Page } from '@playwright/test';
import { COMMANDS, type CommandId } from '../../../common/commands';
import { chromiumPath, electronPath, openDisplay, root, type Host } from './requirements';

export interface LaunchOptions {
  /** Holds the user's data, and is all that the browser's picker can reach. */
  folder: string;
  files?: string[];
  size?: { width: number; height: number };
  /** The screen's pixels to a CSS pixel. */
  density?: number;
}

/** The built app, running on either host. */
export interface App {
  page: Page;
  electron?: ElectronApplication;
  /** Chooses a command from the menu. */
  menu(id: CommandId): Promise<void>;
  /** Does what opens a file dialog, and answers that with `path`. */
  choose(path: string, open: () => Promise<unknown>): Promise<void>;
  close(): Promise<void>;
}

const SIZE = { width: 1280, height: 720 };

const commandOf = (id: CommandId) => COMMANDS.find((command) => command.id === id)!;
const environment = (folder: string) => ({
  ...process.env,
  LACUNA_HOME: join(folder, 'home'),
  LACUNA_FOLDERS: folder,
});

async function launchDesktop({ folder, files = [], size = SIZE, density = 1 }: LaunchOptions): Promise<App> {
  const display = await openDisplay();
  const electron = await _electron.launch({
    executablePath: electronPath(),
    args: [
      ...(process.getuid?.() === 0 ? ['--no-sandbox'] : []),
      `--force-device-scale-factor=${density}`,
      root,
      ...files,
    ],
    env: { ...environment(folder), ...display.env },
  });
  const page = await electron.firstWindow();
  await (
    await electron.browserWindow(page)
  ).evaluate((window, { width, height }) => window.setContentSize(width, height), size);
  return {
    page,
    electron,
    menu: (id) =>
      electron.evaluate(({ Menu }, { menu, label }) => {
        const named = (items, name) => items.find((item) => item.label.replace('&', '') === name);
        named(named(Menu.getApplicationMenu()!.items, menu).submenu.items, label).click();
      }, commandOf(id)),
    async choose(path, open) {
      await electron.evaluate(({ dialog }, path) => {
        dialog.showOpenDialog = async () => ({ canceled: false, filePaths: [path] });
        dialog.showSaveDialog = async () => ({ canceled: false, filePath: path });
      }, path);
      await open();
    },
    async close() {
      // Agrees to stop the queue, if the app is still there to ask.
      await electron
        .evaluate(
          ({ dialog }) =>
            void (dialog.showMessageBox = async () => ({ response: 1, checkboxChecked: false })),
        )
        .catch(() => {});
      await electron.close().finally(display.close);
    },
  };
}

async function launchBrowser({ folder, files = [], size = SIZE, density = 1 }: LaunchOptions): Promise<App> {
  const server = spawn(process.execPath, [join(root, 'dist/cli.cjs'), '--browser', ...files], {
    env: environment(folder),
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const exited = once(server, 'exit');
  const url = await new Promise<string>((resolve, reject) => {
    server.stdout.on('data', (text) => /http:\S+/.test(text) && resolve(/http:\S+/.exec(text)![0]));
    void exited.then(() => reject(new Error('The server stopped before it gave its address.')));
  });
  const browser = await chromium.launch({ executablePath: chromiumPath() });
  const page = await (await browser.newContext({ viewport: size, deviceScaleFactor: density })).newPage();
  await page.goto(url);
  return {
    page,
    async menu(id) {
      await page.getByRole('button', { name: 'Menu' }).click();
      await page.getByRole('menuitem', { name: commandOf(id).menu, exact: true }).click();
      await page
        .getByRole('menu')
        .last()
        .getByRole('menuitem', { name: commandOf(id).label })
        .first()
        .click();
    },
    async choose(path, open) {
      await open();
      await page.getByRole('navigation', { name: 'Places' }).getByRole('button').first().waitFor();
      await page.getByRole('textbox', { name: 'Name' }).fill(path);
      await page.keyboard.press('Enter');
    },
    async close() {
      await browser.close();
      server.kill();
      await exited;
    },
  };
}

export const launch = (host: Host, options: LaunchOptions) =>
  (host === 'desktop' ? launchDesktop : launchBrowser)(options);

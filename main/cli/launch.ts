import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { Failure } from '../../common/failure';
import { builtFile } from '../built-file';
import { lastWordsOf } from '../jobs/worker-process';
import type { Context } from './context';

/** An Electron that fails sooner than this never showed its window. */
const START_MS = 5000;
const SLOW_MS = 3000;
const DOWNLOAD_MS = 300_000;

const hasDisplay = (): boolean =>
  process.platform !== 'linux' || Boolean(process.env.DISPLAY || process.env.WAYLAND_DISPLAY);

const PROGRAMS: Partial<Record<NodeJS.Platform, string>> = { darwin: 'MacOS/Lacuna', win32: 'Lacuna.exe' };

/** The app's program, if this is the command in its resources/command/dist. */
function packagedApp(): string | undefined {
  const resources = builtFile('../..');
  if (!existsSync(join(resources, 'app.asar'))) return undefined;
  return join(resources, '..', PROGRAMS[process.platform] ?? 'lacuna');
}

function electronPackage(): string | undefined {
  try {
    return createRequire(__filename).resolve('electron');
  } catch {
    return undefined;
  }
}

/** The package downloads its binary at first use. It is asked in a child, which keeps its stack traces off the screen. */
async function electronBinary(module: string, { terminal, signal }: Launching): Promise<string | undefined> {
  const timer = setTimeout(() => terminal.note('Downloading Electron, which happens only once…'), SLOW_MS);
  try {
    const ask = ['--print', 'require(process.argv[1])', module];
    const { stdout } = await promisify(execFile)(process.execPath, ask, { signal, timeout: DOWNLOAD_MS });
    return stdout.trim().split('\n').at(-1);
  } catch {
    return undefined;
  } finally {
    clearTimeout(timer);
  }
}

type Launching = Pick<Context, 'terminal' | 'signal'>;

/** Runs the desktop app until it quits. If it cannot start, gives the reason. */
export async function runDesktop(files: string[], context: Launching): Promise<string | undefined> {
  if (!hasDisplay()) return 'There is no display';
  const app = packagedApp();
  if (app) return runElectron(app, files, context);
  const module = electronPackage();
  if (!module) return 'Electron is not installed';
  const binary = await electronBinary(module, context);
  if (!binary) return 'Electron could not be downloaded';
  return runElectron(binary, [builtFile('..'), ...files], context);
}

async function runElectron(binary: string, args: string[], context: Launching): Promise<string | undefined> {
  // Chromium refuses to start as root with its sandbox on.
  const flags = process.getuid?.() === 0 ? ['--no-sandbox'] : [];
  const started = performance.now();
  const electron = spawn(binary, [...flags, ...args], {
    stdio: ['ignore', 'inherit', 'pipe'],
    env: { ...process.env, ELECTRON_RUN_AS_NODE: undefined },
  });
  const lastWords = lastWordsOf(electron.stderr);
  context.signal.addEventListener('abort', () => electron.kill());
  const [code, killedBy] = await once(electron, 'exit').catch((error: NodeJS.ErrnoException) => [error.code]);
  if (code === 0 || context.signal.aborted) return undefined;
  if (performance.now() - started < START_MS) {
    return `Electron could not start (${lastWords().trim().split('\n')[0] || (code ?? killedBy)})`;
  }
  throw new Failure('internal', `The desktop app stopped unexpectedly (${code ?? killedBy}).`, {
    cause: lastWords(),
  });
}

const OPENERS: Partial<Record<NodeJS.Platform, string>> = { darwin: 'open', win32: 'explorer.exe' };

/** Does nothing where there is no browser: the address is printed too. */
export function showInBrowser(url: string): void {
  if (!hasDisplay()) return;
  spawn(OPENERS[process.platform] ?? 'xdg-open', [url], { stdio: 'ignore', detached: true })
    .on('error', () => {})
    .unref();
}

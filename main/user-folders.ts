import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import { videosFolder } from './videos-folder';

/** Holds the preferences, the log and what workers remember. LACUNA_HOME moves it, and the default projects folder with it. */
export function dataFolder(): string {
  const { LACUNA_HOME, APPDATA, XDG_CONFIG_HOME } = process.env;
  if (LACUNA_HOME) return resolve(LACUNA_HOME);
  if (process.platform === 'darwin') return join(homedir(), 'Library', 'Application Support', 'Lacuna');
  if (process.platform === 'win32') return join(APPDATA || homedir(), 'Lacuna');
  return join(XDG_CONFIG_HOME || join(homedir(), '.config'), 'Lacuna');
}

/** Where a project goes when the user has not said. */
export function projectsFolder(): string {
  return process.env.LACUNA_HOME ? join(dataFolder(), 'projects') : join(videosFolder(), 'Lacuna');
}

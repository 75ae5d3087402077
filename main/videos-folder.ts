import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { homedir, tmpdir } from 'node:os';
import { isAbsolute, join, resolve } from 'node:path';

const SHELL_FOLDERS = 'HKCU\\Software\\Microsoft\\Windows\\CurrentVersion\\Explorer\\User Shell Folders';

/** `reg query` would print in the console's code page, which loses letters. An export is in UTF-16. */
function exportedKey(key: string): string {
  const folder = mkdtempSync(join(tmpdir(), 'lacuna-'));
  try {
    const file = join(folder, 'key.reg');
    const reg = join(process.env.SystemRoot ?? 'C:\\Windows', 'System32', 'reg.exe');
    execFileSync(reg, ['export', key, file, '/y'], { stdio: 'ignore', windowsHide: true, timeout: 10_000 });
    return readFileSync(file, 'utf16le');
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

function fromRegistry(): string | undefined {
  const lines = exportedKey(SHELL_FOLDERS).replace(/\\\r\n */g, '');
  const [, quoted, bytes] = /^"My Video"=(?:(".*")|hex\(2\):([\da-f,]*))/im.exec(lines) ?? [];
  if (quoted) return JSON.parse(quoted) as string;
  if (!bytes) return undefined;
  const [text] = Buffer.from(bytes.replaceAll(',', ''), 'hex').toString('utf16le').split('\0');
  return text.replace(/%([^%]+)%/g, (whole, name: string) => process.env[name] ?? whole);
}

/** The file of xdg-user-dirs, which holds lines of shell. */
function fromUserDirs(): string | undefined {
  const file = join(process.env.XDG_CONFIG_HOME || join(homedir(), '.config'), 'user-dirs.dirs');
  const [, home, rest] = /^\s*XDG_VIDEOS_DIR="(\$HOME)?(\/.*)"/m.exec(readFileSync(file, 'utf8')) ?? [];
  return rest && (home ? homedir() : '') + rest.replace(/\\(.)/g, '$1');
}

function askSystem(): string {
  if (process.platform === 'darwin') return join(homedir(), 'Movies');
  try {
    const path = process.platform === 'win32' ? fromRegistry() : fromUserDirs();
    // The home folder stands for "none".
    if (path && isAbsolute(path) && resolve(path) !== homedir()) return resolve(path);
  } catch {
    // The system does not say.
  }
  return join(homedir(), 'Videos');
}

let known: string | undefined;

/** Wherever the user, OneDrive or the system's language has put it. Both hosts ask here, so that they agree. */
export const videosFolder = (): string => (known ??= askSystem());

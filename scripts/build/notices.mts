import { copyFileSync, existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { dist, root, whenChanged } from './sources.mts';

const BUNDLES = ['programs', 'editor'] as const;
const PACKAGE_FOLDER = /^.*node_modules[/\\](@[^/\\]+[/\\])?[^/\\]+/;
const HEADING = `Lacuna contains the software listed below, under the licences given.
The desktop app also carries Electron and Chromium, whose notices lie beside its program,
Node.js, whose licence is among those or in the command folder among its resources,
and ffmpeg, which is under the GNU GPL: see the ffmpeg folder there.`;

const listOf = (bundle: string): string => join(dist, '.cache', `${bundle}.packages`);

/** Notes which packages a bundle took its modules from. */
export function recordPackages(bundle: (typeof BUNDLES)[number], modules: string[]): void {
  const folders = modules.flatMap((module) => PACKAGE_FOLDER.exec(module)?.[0] ?? []);
  writeFileSync(listOf(bundle), JSON.stringify([...new Set(folders)]));
}

function noticeOf(folder: string): string {
  const { name, version, license } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  const texts = readdirSync(folder)
    .filter((file) => /^(licen[cs]e|copying|notice)/i.test(file))
    .map((file) => readFileSync(join(folder, file), 'utf8').trim());
  return [`${name} ${version} (${license})`, ...texts].join('\n\n');
}

/** Writes the licence of each package that ships, and copies the window's icon. */
export async function buildNotices(): Promise<void> {
  const lists = BUNDLES.map(listOf).filter(existsSync);
  const icon = join(root, 'resources', 'icon.png');
  await whenChanged('notices', [...lists, icon], async () => {
    const bundled = lists.flatMap((list): string[] => JSON.parse(readFileSync(list, 'utf8')));
    const folders = [...bundled, 'node_modules/better-sqlite3'].map((folder) => resolve(root, folder));
    const notices = [...new Set(folders.map(noticeOf))].sort();
    const rule = `\n\n${'-'.repeat(80)}\n\n`;
    writeFileSync(join(dist, 'THIRD-PARTY-NOTICES.txt'), `${[HEADING, ...notices].join(rule)}\n`);
    copyFileSync(icon, join(dist, 'icon.png'));
  });
}

import { execFileSync } from 'node:child_process';

const isRoot = process.getuid?.() === 0;
/** Installing changes the machine, so it is never done by way of a developer's sudo. */
export const MAY_INSTALL = isRoot || Boolean(process.env.CI);

const output = (program: string, ...args: string[]) =>
  execFileSync(program, args, { encoding: 'utf8', stdio: 'pipe' });

function apt(...args: string[]) {
  const words = [
    'env',
    'DEBIAN_FRONTEND=noninteractive',
    'apt-get',
    '-qy',
    '-o',
    'DPkg::Lock::Timeout=300',
    ...args,
  ];
  return isRoot ? output(...words) : output('sudo', '-n', ...words);
}

export function install(deb: string) {
  const attempt = () => apt('install', '--reinstall', '--no-install-recommends', deb);
  try {
    attempt();
  } catch {
    // What it depends on may be missing from the machine's lists.
    apt('update');
    attempt();
  }
}

export const purge = (name: string) => apt('purge', name);

export const filesOf = (name: string) => output('dpkg-query', '-L', name).trim().split('\n');

/** The installed package, and all that it depends on, however indirectly. */
function broughtBy(name: string) {
  const lines = output('dpkg-query', '-W', '-f', '${Package} ${Depends} ${Pre-Depends}\n').split('\n');
  const namesIn = (line: string) => line.replace(/\(.*?\)|:\w+/g, '').split(/[ ,|]+/);
  const provides = output('dpkg-query', '-W', '-f', '${Package} ${Provides}\n').split('\n').map(namesIn);
  const needs = new Map(lines.map(namesIn).map(([owner, ...needed]) => [owner, needed]));
  const brought = new Set([name]);
  for (const owner of brought) {
    const providers = provides.filter((names) => owner && names.includes(owner)).map(([first]) => first);
    for (const needed of [...(needs.get(owner) ?? []), ...providers]) brought.add(needed);
  }
  return brought;
}

/** The libraries that programs of a package load, and that installing it on a bare machine would not bring. */
export function undeclaredLibraries(name: string, programs: string[]) {
  const brought = broughtBy(name);
  const libraries = new Set(output('ldd', ...programs).match(/\S+(?= =>)/g));
  const owned = output('dpkg-query', '-S', ...[...libraries].map((library) => `*/${library}`));
  for (const [, owner, library] of owned.matchAll(/^([^:, ]+).*\/(.*)$/gm)) {
    if (brought.has(owner)) libraries.delete(library);
  }
  return [...libraries];
}

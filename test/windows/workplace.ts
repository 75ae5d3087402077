import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, realpathSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { test as base } from 'node:test';
import { WebSocket } from 'ws';
import type { Api } from '../../common/api';
import { connect } from '../../common/rpc/client';
import { socketChannel } from '../../main/browser/socket-channel';
import { builtFile } from '../../main/built-file';

export const WINE = !process.env.LACUNA_BUILD_FOLDER;
// The runner keeps a copy of the build beside its Node, with the Windows builds of ffmpeg and SQLite.
process.env.LACUNA_BUILD_FOLDER ??= join(process.execPath, '../../../app/dist');

function workplace(folder: string, after: (undo: () => unknown) => void) {
  function start(args: string[], env = {}) {
    const child = spawn(process.execPath, [builtFile('cli.cjs'), ...args], {
      cwd: folder,
      env: { ...process.env, LACUNA_HOME: join(folder, '.home'), ...env },
      stdio: ['ignore', 'pipe', 'pipe'],
    });
    const said = { stdout: '', stderr: '' };
    child.stdout.setEncoding('utf8').on('data', (text) => (said.stdout += text));
    child.stderr.setEncoding('utf8').on('data', (text) => (said.stderr += text));
    const ended = once(child, 'close').then(([code]) => ({ code, ...said }));
    const kill = () => (child.kill(), ended);
    after(kill);
    return { child, ended, kill };
  }

  return {
    after,
    path: (...names: string[]) => join(folder, ...names),

    /** Runs the command, and gives what it printed for --json, with its exit code and its stderr. */
    async lacuna(...args: string[]) {
      const { code, stdout, stderr } = await start([...args, '--json']).ended;
      if (!stdout) throw new Error(`The command ended with ${code}, and no result: ${stderr}`);
      return { code, stderr, ...JSON.parse(stdout) };
    },

    /** Serves the editor, and joins the host as its page would. */
    async host(files: string[], env = {}) {
      const { child, kill } = start(['--browser', ...files], env);
      const [line] = await once(createInterface(child.stdout), 'line');
      const [url] = /http\S+/.exec(line)!;
      const socket = new WebSocket(`${url}rpc`.replace(/^http/, 'ws'), { origin: new URL(url).origin });
      await once(socket, 'open');
      return { kill, ...connect<Api>(socketChannel(socket)) };
    },

    /** The root of a drive with a late letter. Wine has no `subst`, but its Z: is one. */
    lateDrive() {
      if (WINE) return 'Z:\\';
      const drive = [...'XWVUTS'].map((letter) => `${letter}:`).find((name) => !existsSync(`${name}\\`))!;
      execFileSync('subst', [drive, folder]);
      after(() => execFileSync('subst', [drive, '/d']));
      return `${drive}\\`;
    },
  };
}

/** A test with a folder of its own, whose name has a space and letters of several code pages. */
export function test(
  name: string,
  body: (place: ReturnType<typeof workplace>) => Promise<void>,
  skip = false,
) {
  void base(name, { timeout: 240_000, skip }, async ({ signal }) => {
    const folder = realpathSync.native(mkdtempSync(join(tmpdir(), 'lacuna été 映像 ')));
    const undos: (() => unknown)[] = [];
    const undoAll = async () => {
      for (const undo of undos.splice(0).reverse()) await undo();
    };
    signal.addEventListener('abort', undoAll);
    try {
      await body(workplace(folder, (undo) => void undos.push(undo)));
    } finally {
      await undoAll();
      // A killed host's workers stay in the folder a moment longer, and `rmSync` does not wait for that.
      await rm(folder, { recursive: true, force: true, maxRetries: 20 });
    }
  });
}

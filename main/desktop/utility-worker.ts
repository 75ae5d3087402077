import { constants } from 'node:os';
import { utilityProcess, type UtilityProcess } from 'electron';
import type { Failure } from '../../common/failure';
import { builtFile } from '../built-file';
import {
  deathOf,
  killQuietly,
  lastWordsOf,
  STOP_GRACE_MS,
  type Role,
  type WorkerProcess,
} from '../jobs/worker-process';
import { dataFolder } from '../user-folders';
import { attachGpu } from './gpu-window';

/** Outside Windows, Electron gives the wait status, which for a killed process is the signal's number. */
function causeOf(code: number): string | number {
  return code === constants.signals.SIGKILL && process.platform !== 'win32' ? 'SIGKILL' : code;
}

/** The rest of Node's diagnostic report holds the environment, which has no place in a log. */
const eventOf = (report: string): string => /"event":\s*"([^"]*)"/.exec(report)?.[1] ?? '';

export function utilityWorker(role: Role, onFork: (child: UtilityProcess) => void): WorkerProcess {
  const child = utilityProcess.fork(builtFile('worker.cjs'), [role], {
    serviceName: `Lacuna ${role}`,
    stdio: ['ignore', 'ignore', 'pipe'],
    env: { ...process.env, LACUNA_HOME: dataFolder() },
  });
  const lastWords = lastWordsOf(child.stderr);
  let fatalError = '';
  // V8 cannot go on. The exit follows.
  child.on('error', (type, location, report) => (fatalError = `\n${type} (${location}) ${eventOf(report)}`));
  const spawned = new Promise<void>((resolve) => child.once('spawn', resolve));
  const ended = new Promise<Failure>((resolve) =>
    child.once('exit', (code) => resolve(deathOf(causeOf(code), lastWords() + fatalError))),
  );
  onFork(child);
  attachGpu(child);

  return {
    pid: spawned.then(() => child.pid),
    channel: {
      send: (message) => child.postMessage(message),
      onMessage: (listener) => child.on('message', listener),
      onClose: (listener) => void ended.then(listener),
    },
    async stop() {
      await Promise.race([spawned, ended]);
      const { pid } = child;
      child.kill();
      const timer = setTimeout(() => pid && killQuietly(pid), STOP_GRACE_MS);
      await ended;
      clearTimeout(timer);
    },
  };
}

import { fork } from 'node:child_process';
import { Failure } from '../../common/failure';
import { builtFile } from '../built-file';
import { dataFolder } from '../user-folders';
import { deathOf, killQuietly, lastWordsOf, STOP_GRACE_MS, type Launcher } from './worker-process';

// In a process group of its own, a worker is spared the terminal's Ctrl+C and can be ended with its ffmpegs.
const GROUPED = process.platform !== 'win32';

export const forkWorker: Launcher = (role) => {
  const child = fork(builtFile('worker.cjs'), [role], {
    serialization: 'advanced',
    stdio: ['ignore', 'ignore', 'pipe', 'ipc'],
    execArgv: [],
    env: { ...process.env, LACUNA_HOME: dataFolder() },
    detached: GROUPED,
  });
  const lastWords = lastWordsOf(child.stderr);

  const killGroup = (): void => void (child.pid && killQuietly(GROUPED ? -child.pid : child.pid));

  const ended = new Promise<Failure>((resolve) => {
    child.on('error', (error) =>
      resolve(new Failure('worker-died', `The worker process could not start: ${error.message}`)),
    );
    child.once('exit', (code, signal) => {
      if (GROUPED) killGroup();
      // The end of stderr may still be on its way.
      setImmediate(() => resolve(deathOf(signal ?? code ?? 0, lastWords())));
    });
  });

  return {
    pid: Promise.resolve(child.pid),
    channel: {
      // A message to a dying worker is lost, and its exit then fails the call.
      send: (message) => void child.send(message, () => {}),
      onMessage: (listener) => void child.on('message', listener),
      onClose: (listener) => void ended.then(listener),
    },
    async stop() {
      if (child.connected) child.disconnect();
      const timer = setTimeout(killGroup, STOP_GRACE_MS);
      await ended;
      clearTimeout(timer);
    },
  };
};

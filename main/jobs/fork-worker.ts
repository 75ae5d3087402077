import { fork } from 'node:child_process';
import { Failure } from '../../common/failure';
import { builtFile } from '../built-file';
import { deathOf, lastWordsOf, type Launcher } from './worker-process';

const GRACE_MS = 2000;
// In a process group of its own, a worker is spared the terminal's Ctrl+C and can be ended with its ffmpegs.
const GROUPED = process.platform !== 'win32';

export const forkWorker: Launcher = (role) => {
  const child = fork(builtFile('worker.cjs'), [role], {
    serialization: 'advanced',
    stdio: ['ignore', 'ignore', 'pipe', 'ipc'],
    execArgv: [],
    detached: GROUPED,
  });
  const lastWords = lastWordsOf(child.stderr);

  function killGroup(): void {
    try {
      if (GROUPED && child.pid) process.kill(-child.pid, 'SIGKILL');
      else child.kill('SIGKILL');
    } catch {
      // Nothing of the group is left.
    }
  }

  const ended = new Promise<Failure>((resolve) => {
    child.on('error', (error) =>
      resolve(new Failure('worker-died', `The worker process could not start: ${error.message}`)),
    );
    child.once('exit', (code, signal) => {
      killGroup();
      // The end of stderr may still be on its way.
      setImmediate(() => resolve(deathOf(signal ?? code ?? 0, lastWords())));
    });
  });

  return {
    channel: {
      // A message to a dying worker is lost, and its exit then fails the call.
      send: (message) => void child.send(message, () => {}),
      onMessage: (listener) => void child.on('message', listener),
      onClose: (listener) => void ended.then(listener),
    },
    async stop() {
      if (child.connected) child.disconnect();
      const timer = setTimeout(killGroup, GRACE_MS);
      await ended;
      clearTimeout(timer);
    },
  };
};

import { fork } from 'node:child_process';
import { join } from 'node:path';
import { Failure } from '../../common/failure';
import { builtFile } from '../built-file';
import { dataFolder } from '../user-folders';
import { deathOf, killQuietly, lastWordsOf, STOP_GRACE_MS, type Launcher } from './worker-process';

// In a process group of its own, a worker is spared the terminal's Ctrl+C and can be ended with its ffmpegs.
const GROUPED = process.platform !== 'win32';

/** As small as the threads have it. */
const YOUNG_GENERATION = '--max-semi-space-size=4';
// Each thread optimises its own JavaScript, which on a short job costs more than it saves, so the top tier waits
// longer. Other releases of V8 may lack these flags, or the middle tier that makes the wait cheap.
const TIERING = process.versions.v8.startsWith('13.')
  ? [
      '--invocation-count-for-turbofan=150000',
      '--invocation-count-for-osr=20000',
      '--invocation-count-for-maglev=1000',
    ]
  : [];

export const forkWorker: Launcher = (role) => {
  const child = fork(builtFile('worker.cjs'), [role], {
    serialization: 'advanced',
    stdio: ['ignore', 'ignore', 'pipe', 'ipc'],
    execArgv: [YOUNG_GENERATION, ...TIERING],
    env: { NODE_COMPILE_CACHE: join(dataFolder(), 'compiled'), ...process.env, LACUNA_HOME: dataFolder() },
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

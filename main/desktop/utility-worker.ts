import { utilityProcess } from 'electron';
import type { Failure } from '../../common/failure';
import { builtFile } from '../built-file';
import { deathOf, killQuietly, lastWordsOf, STOP_GRACE_MS, type Launcher } from '../jobs/worker-process';
import { dataFolder } from '../user-folders';

export const utilityWorker: Launcher = (role) => {
  const child = utilityProcess.fork(builtFile('worker.cjs'), [role], {
    serviceName: `Lacuna ${role}`,
    stdio: ['ignore', 'ignore', 'pipe'],
    env: { ...process.env, LACUNA_HOME: dataFolder() },
  });
  const lastWords = lastWordsOf(child.stderr);
  const spawned = new Promise<void>((resolve) => child.once('spawn', resolve));
  const ended = new Promise<Failure>((resolve) =>
    child.once('exit', (code) => resolve(deathOf(code, lastWords()))),
  );

  return {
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
};

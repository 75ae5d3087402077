import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { forkWorker } from '../../../main/jobs/fork-worker';
import { scratchFolder } from '../support/folders';

test('an unhandled rejection ends a worker even where, as in Electron 37, the runtime would only warn', async () => {
  const fault = join(scratchFolder(), 'fault.cjs');
  writeFileSync(fault, "setImmediate(() => Promise.reject(new Error('Nobody waits for this.')));");
  vi.stubEnv('NODE_OPTIONS', `--unhandled-rejections=warn --require ${JSON.stringify(fault)}`);
  const worker = forkWorker('job');
  vi.unstubAllEnvs();
  onTestFinished(() => worker.stop());

  const closed = vi.fn();
  worker.channel.onClose(closed);
  await vi.waitUntil(() => closed.mock.lastCall, 30_000);
  expect(closed.mock.lastCall![0]).toMatchObject({
    code: 'worker-died',
    cause: expect.stringContaining('Nobody waits for this.'),
  });
});

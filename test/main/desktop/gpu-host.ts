// The main process of gpu-window.test.ts: the app's own workers and GPU window, with no editor.
import { readFileSync, writeFileSync } from 'node:fs';
import { app } from 'electron';
import { harden } from '../../../main/desktop/hardening';
import { declareScheme } from '../../../main/desktop/protocol';
import { utilityWorker } from '../../../main/desktop/utility-worker';
import { Workers } from '../../../main/jobs/workers';

const file = process.env.ORDERS!;

/** What may happen to a job. Each is given the job's process. */
const EVENTS = {
  noHardware: () => (app.getGPUFeatureStatus = () => ({ webgl: 'unavailable_software' })),
  // Current Chromium has no `webgl2` among these.
  hardware: () => (app.getGPUFeatureStatus = () => ({ webgl: 'enabled', webgpu: 'enabled' })),
  statusFails: () =>
    (app.getGPUFeatureStatus = () => {
      throw new Error('No status today.');
    }),
  windowLost: () =>
    app.once('browser-window-created', (_, window) => {
      window.webContents.once('did-finish-load', () => setTimeout(() => window.destroy(), 300));
    }),
  // As Electron 32 and later report a fatal error of V8.
  heapExhausted: (child) =>
    child.once('spawn', () => {
      const report = { header: { event: 'Allocation failed - JavaScript heap out of memory' } };
      try {
        child.emit('error', 'FatalError', 'Reached heap limit', JSON.stringify(report));
      } finally {
        child.kill();
      }
    }),
};

async function run() {
  await app.whenReady();
  harden();
  const outcomes = [];
  let windows = 0;
  app.on('browser-window-created', () => windows++);
  for (const { event, call, order } of JSON.parse(readFileSync(file, 'utf8'))) {
    windows = 0;
    const workers = new Workers((role) => utilityWorker(role, (child) => EVENTS[event](child)));
    const result = await workers.job.call(call, order).catch(({ code, message }) => ({ code, message }));
    outcomes.push({ result, windows });
  }
  writeFileSync(file, JSON.stringify(outcomes));
}

app.setPath('userData', process.env.LACUNA_HOME!);
app.on('window-all-closed', () => undefined);
process.on('uncaughtException', console.error);
declareScheme();
run().then(
  () => app.exit(0),
  (error) => {
    console.error(error);
    app.exit(1);
  },
);

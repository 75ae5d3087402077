// The main process of gpu-window.test.ts: the app's own workers and GPU window, with no editor.
import { readFileSync, writeFileSync } from 'node:fs';
import { app } from 'electron';
import { harden } from '../../../main/desktop/hardening';
import { declareScheme } from '../../../main/desktop/protocol';
import { utilityWorker } from '../../../main/desktop/utility-worker';
import { Workers } from '../../../main/jobs/workers';

const file = process.env.ORDERS!;

async function run() {
  await app.whenReady();
  harden();
  const workers = new Workers((role) => utilityWorker(role, () => undefined));
  const reports = [];
  for (const { order, loseWindow } of JSON.parse(readFileSync(file, 'utf8'))) {
    if (loseWindow) {
      app.once('browser-window-created', (_, window) => {
        window.webContents.once('did-finish-load', () => setTimeout(() => window.destroy(), 300));
      });
    }
    reports.push((await workers.job.call('export', order)).report);
  }
  writeFileSync(file, JSON.stringify(reports));
}

app.setPath('userData', process.env.LACUNA_HOME!);
app.on('window-all-closed', () => undefined);
declareScheme();
run().then(
  () => app.exit(0),
  (error) => {
    console.error(error);
    app.exit(1);
  },
);

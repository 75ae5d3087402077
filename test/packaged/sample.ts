import { existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from '@playwright/test';
import { ProjectFile } from '../../main/projects/project-file';
import { evaluate } from '../../worker/evaluate';
import { damageTrack } from '../../worker/jobs/damage';
import { openSource } from '../../worker/media';
import { sampleFootage, sampleMasks } from '../../worker/sample';
import type { User } from './user';

/** A test cannot answer the system's save dialog, so the export is left in the queue for the next start. */
function queueExport(projectPath: string, path: string) {
  const project = ProjectFile.open(projectPath);
  const [clip] = project.clips.all();
  const output = { path, overwrite: false, settings: { format: 'h264' } };
  const job = { id: 'export', clipId: clip.id, kind: 'export', range: null, output, status: 'waiting' };
  project.write(() =>
    project.queue.write({ paused: false, jobs: [{ ...job, failure: null, report: null }] }),
  );
  project.close();
  // So that the app does the work itself.
  rmSync(project.cacheFolder, { recursive: true, force: true });
  return clip.path;
}

async function decibelsInHoles(path: string) {
  const { signal } = new AbortController();
  const truth = sampleFootage({ damaged: false });
  const masks = damageTrack(truth.layout, sampleMasks());
  return (await evaluate(await openSource(path, signal), truth, masks, signal)).hole!.psnr;
}

/** The app makes the sample's project. Then the command restores it, and the app does. Gives the project's path. */
export async function restoreSample(user: User, app: string[], command: string[]) {
  await user.inApp(app, async (page) => {
    await page.getByRole('button', { name: 'Try the sample' }).click();
    await expect(page.locator('.viewer[aria-busy=false]')).toBeVisible();
  });
  const project = join(user.home, 'projects', 'Sample.lacuna');

  const batch = await user.run([...command, 'batch', project, '-o', 'out', '--json']);
  expect(batch.code, batch.stderr).toBe(0);
  const byCommand = JSON.parse(batch.stdout).jobs[0].output;

  const byApp = join(user.folder, 'restored.mp4');
  const source = queueExport(project, byApp);
  const outputOrLog = () => existsSync(byApp) || readFileSync(join(user.home, 'lacuna.log'), 'utf8');
  await user.inApp([...app, project], () => expect.poll(outputOrLog).toBe(true));

  const damaged = await decibelsInHoles(source);
  for (const output of [byCommand, byApp])
    expect(await decibelsInHoles(output)).toBeGreaterThan(damaged + 10);
  return project;
}

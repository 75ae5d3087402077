import { PROJECT_EXTENSION, type ChosenFile } from '../../common/api/files';
import type { Clip } from '../../common/api/state';
import { reportOf } from '../../common/failure';
import { chooseFiles, chooseSaveFile, copyText, droppedFiles, host } from '../host';
import { notify, runTask, showFailure } from '../notices/store';
import { seek } from '../playback/store';
import { mayLeaveProject } from './leave-dialog';
import { chooseClip, currentClip } from './store';

/** One file that cannot be read does not keep the others out. */
async function takeFiles(files: ChosenFile[]): Promise<void> {
  const hasProject = files.some(({ name }) => name.toLowerCase().endsWith(`.${PROJECT_EXTENSION}`));
  if (hasProject && !(await mayLeaveProject())) return;
  let first: string | null = null;
  for (const { file, name } of files) {
    try {
      const clipId = await runTask(`Reading ${name}`, ({ signal }) =>
        host.call('project.take', { file }, { signal }),
      );
      if (clipId && !first) chooseClip((first = clipId));
    } catch (error) {
      if (reportOf(error).code === 'cancelled') return;
      showFailure(error);
    }
  }
}

export async function openFiles(purpose: 'clips' | 'frame-folder'): Promise<void> {
  await takeFiles(await chooseFiles(purpose));
}

export async function openDropped(files: File[]): Promise<void> {
  await takeFiles(await runTask('Reading the dropped files', () => droppedFiles(files)));
}

export async function openProject(): Promise<void> {
  const [chosen] = await chooseFiles('project');
  if (chosen && (await mayLeaveProject())) await host.call('project.open', { file: chosen.file });
}

export async function createProject(): Promise<void> {
  const chosen = await chooseSaveFile('project', 'Untitled.lacuna');
  if (chosen && (await mayLeaveProject())) await host.call('project.create', { file: chosen.file });
}

export async function closeProject(): Promise<void> {
  if (await mayLeaveProject()) await host.call('project.close', {});
}

export async function relink(clip: Clip): Promise<void> {
  const [chosen] = await chooseFiles(/\.\w+$/.test(clip.name) ? 'clips' : 'frame-folder');
  if (!chosen) return;
  await runTask(`Reading ${chosen.name}`, ({ signal }) =>
    host.call('clips.relink', { clipId: clip.id, file: chosen.file }, { signal }),
  );
}

export async function removeClip({ id, name }: Clip): Promise<void> {
  await host.call('clips.remove', { clipId: id });
  notify(`Removed ${name} from the project. Undo brings it back.`);
}

/** Goes to where the step took effect, so that nothing changes out of sight. */
export async function travel(direction: 'undo' | 'redo'): Promise<void> {
  const step = await host.call(`history.${direction}`, {});
  if (!step) return;
  chooseClip(step.clipId);
  if (step.frame !== null && currentClip()?.id === step.clipId) seek(step.frame);
}

export async function copyDiagnostics(): Promise<void> {
  const text = await runTask('Gathering diagnostics', ({ signal }) =>
    host.call('app.diagnostics', {}, { signal }),
  );
  await copyText(text);
  notify('Copied the diagnostics.');
}

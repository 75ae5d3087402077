import { mkdirSync } from 'node:fs';
import type { Progress } from '../../common/reports';
import type { CallContext } from '../../common/rpc/contract';
import { freePath } from '../files';
import { projectsFolder } from '../user-folders';
import { readPreferences, rememberIfPossible } from './preferences';
import { freeProjectPath, type Workspace } from './workspace';

/** Opens the sample project as the user left it, or makes it anew if it is gone or no longer usable. */
export async function openSample(
  workspace: Workspace,
  { signal, update }: CallContext<Progress>,
): Promise<void> {
  const { sample } = readPreferences();
  const kept = sample && (await workspace.open(sample).catch(() => null));
  if (kept && kept.state.clips.some(({ missing }) => !missing)) return;

  mkdirSync(projectsFolder(), { recursive: true });
  const path = freePath(projectsFolder(), 'Sample', '.mkv');
  const masks = await workspace.workers.job.call('sample', { path }, { signal, onUpdate: update });
  const info = await workspace.workers.viewer.call('probe', { source: path }, { signal });
  const project = await workspace.create(freeProjectPath('Sample'));
  project.sources.add(path, info, masks);
  rememberIfPossible({ sample: project.file.path });
}

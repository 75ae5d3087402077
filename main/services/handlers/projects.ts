import { existsSync } from 'node:fs';
import { basename } from 'node:path';
import { Failure } from '../../../common/failure';
import type { ChosenFiles } from '../chosen-files';
import { refuseOwnFiles } from '../run-job';
import { openSample } from '../sample';
import { freeProjectPath, type Workspace } from '../workspace';
import type { HandlersOf } from './handlers-of';

export function projectHandlers(workspace: Workspace, chosen: ChosenFiles): HandlersOf<'project'> {
  /** A second request joins the first, or each would make a sample of its own. */
  let opening: Promise<void> | undefined;
  return {
    async 'project.create'({ file }) {
      if (!file) return void (await workspace.create(freeProjectPath('Untitled')));
      const { path, overwrite } = chosen.toWrite(file, (folder) => freeProjectPath('Untitled', folder));
      if (!overwrite && existsSync(path))
        throw new Failure('file-exists', `“${basename(path)}” already exists.`);
      if (workspace.current) refuseOwnFiles(workspace.current.file, path);
      await workspace.create(path);
    },
    'project.open': async ({ file }) => void (await workspace.open(chosen.toRead(file))),
    'project.openSample': (_, context) =>
      (opening ??= openSample(workspace, context).finally(() => (opening = undefined))),
    'project.close': () => workspace.close(),
    'project.forget': ({ file }) => workspace.forget(chosen.toRead(file)),
    'project.take': ({ file }, { signal }) => workspace.take(chosen.toRead(file), signal),
  };
}

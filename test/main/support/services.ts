import { join } from 'node:path';
import { onTestFinished, vi } from 'vitest';
import type { OpenPurpose, SavePurpose } from '../../../common/api/files';
import { forkWorker } from '../../../main/jobs/fork-worker';
import { Services } from '../../../main/services';
import { channelPair } from './channels';
import { attachEditor } from './editor';
import { scratchFolder } from './folders';

/** A folder for footage, in which all user data lies too, and which the picker may show. */
export function userFolder() {
  const folder = scratchFolder();
  vi.stubEnv('LACUNA_HOME', join(folder, 'home'));
  vi.stubEnv('LACUNA_FOLDERS', folder);
  onTestFinished(() => void vi.unstubAllEnvs());
  return folder;
}

/** The real services, with real workers and an editor attached. */
export async function startServices(...files: string[]) {
  const services = new Services({ launch: forkWorker, files });
  const { near, far, close } = channelPair();
  const quit = async () => {
    close();
    await services.close();
  };
  onTestFinished(quit);
  services.serve(far);
  await services.started;
  return {
    ...(await attachEditor(near)),
    quit,
    chosen: (path: string, purpose?: OpenPurpose) => services.chosen.opened(path, purpose).file,
    saved: (path: string, purpose: SavePurpose = 'export') => services.chosen.saved(path, purpose).file,
  };
}

import type { ChosenFile } from '../../common/api/files';
import type { Clip } from '../../common/api/state';
import { reportOf } from '../../common/failure';
import type { Progress } from '../../common/reports';
import type { Warned } from '../../common/worker-api/jobs';
import { formatCount } from '../controls/format';
import { chooseFiles, host } from '../host';
import { notify, runTask, showFailure } from '../notices/store';

async function importFile(clip: Clip, chosen: ChosenFile, scale: boolean): Promise<void> {
  const warnings: string[] = [];
  try {
    const count = await runTask(`Importing ${chosen.name}`, (options) => {
      const onUpdate = (update: Progress & Warned): void => {
        warnings.push(...(update.warnings ?? []));
        options.onUpdate?.(update);
      };
      return host.call(
        'masks.import',
        { clipId: clip.id, file: chosen.file, scale },
        { ...options, onUpdate },
      );
    });
    notify([...(count ? [`Imported ${formatCount(count, 'mask')}.`] : []), ...warnings].join(' '));
  } catch (error) {
    const { message, remedy } = reportOf(error);
    if (remedy !== 'scale-mask') throw error;
    notify(message, {
      action: { label: 'Scale it', run: () => importFile(clip, chosen, true).catch(showFailure) },
    });
  }
}

export async function importMasks(clip: Clip, purpose: 'mask' | 'mask-folder'): Promise<void> {
  const [chosen] = await chooseFiles(purpose);
  if (chosen) await importFile(clip, chosen, false);
}

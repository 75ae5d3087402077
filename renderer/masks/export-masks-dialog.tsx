import { useState, type ReactNode } from 'react';
import type { Clip } from '../../common/api/state';
import { Button } from '../controls/button';
import { Dialog } from '../controls/dialog';
import { Field } from '../controls/field';
import { formatRange, stemOf } from '../controls/format';
import { Segmented } from '../controls/segmented';
import { chooseFiles, chooseSaveFile, host } from '../host';
import { notify, runTask, showFailure } from '../notices/store';
import { wholeClip } from '../playback/ranges';
import { playhead } from '../playback/store';
import { closeDialog } from '../shell/store';

const FORMS = { png: 'One PNG', sequence: 'PNG sequence', mkv: 'Video' };
type Form = keyof typeof FORMS;

export function ExportMasksDialog({ clip }: { clip: Clip }): ReactNode {
  const [form, setForm] = useState<Form>('mkv');
  const range = form === 'png' ? { from: playhead(), to: playhead() + 1 } : wholeClip(clip);

  async function save(): Promise<void> {
    const chosen =
      form === 'sequence'
        ? (await chooseFiles('export-folder'))[0]
        : await chooseSaveFile('mask', `${stemOf(clip.name)}-masks.${form}`);
    if (!chosen) return;
    closeDialog();
    await runTask('Exporting the masks', (options) =>
      host.call('masks.export', { clipId: clip.id, range, file: chosen.file }, options),
    );
    notify(`Exported the masks to ${chosen.name}.`);
  }

  return (
    <Dialog
      title="Export masks"
      description="Damage is written in white, on black."
      onClose={closeDialog}
      actions={
        <>
          <Button onClick={closeDialog}>Cancel</Button>
          <Button variant="primary" onClick={() => save().catch(showFailure)}>
            Export…
          </Button>
        </>
      }
    >
      <Field label="Form">
        <Segmented label="Form" options={FORMS} value={form} onChange={setForm} />
      </Field>
      <Field label="Frames">
        <span className="figures">{formatRange(range)}</span>
      </Field>
    </Dialog>
  );
}

import { useState, type ReactNode } from 'react';
import type { Clip } from '../../common/api/state';
import { Button } from '../controls/button';
import { Checkbox } from '../controls/checkbox';
import { Dialog } from '../controls/dialog';
import { formatCount } from '../controls/format';
import { host } from '../host';
import { notify, showFailure } from '../notices/store';
import { clipsOf, useProject } from '../project/store';
import { closeDialog } from '../shell/store';

const sizeOf = ({ info: { layout } }: Clip): string => `${layout.width}×${layout.height}`;

export function ApplyDialog({ clip }: { clip: Clip }): ReactNode {
  const others = useProject(clipsOf).filter(({ id }) => id !== clip.id);
  const [masks, setMasks] = useState(true);
  const [ranges, setRanges] = useState(false);
  const [settings, setSettings] = useState(true);
  const [leftOut, setLeftOut] = useState<string[]>([]);
  const fits = (other: Clip): boolean => !masks || sizeOf(other) === sizeOf(clip);
  const targets = others.filter((other) => fits(other) && !leftOut.includes(other.id)).map(({ id }) => id);

  async function apply(): Promise<void> {
    closeDialog();
    await host.call('clips.applyTo', { clipId: clip.id, targets, masks, ranges, settings });
    notify(`Applied to ${formatCount(targets.length, 'clip')}.`);
  }

  return (
    <Dialog
      title="Apply to other clips"
      description={`Copies from ${clip.name}. Masks on one frame, tracked masks and found damage belong to their own footage, and stay behind.`}
      onClose={closeDialog}
      actions={
        <>
          <Button onClick={closeDialog}>Cancel</Button>
          <Button
            variant="primary"
            disabled={targets.length === 0 || !(masks || settings)}
            onClick={() => apply().catch(showFailure)}
          >
            Apply
          </Button>
        </>
      }
    >
      <Checkbox checked={masks} onChange={setMasks}>
        Masks on the whole clip, such as a logo
      </Checkbox>
      <Checkbox checked={masks && ranges} disabled={!masks} onChange={setRanges}>
        Masks on a shot or a range too, at the same frames
      </Checkbox>
      <Checkbox checked={settings} onChange={setSettings}>
        Settings
      </Checkbox>
      <h3>To</h3>
      {others.map((other) => (
        <Checkbox
          key={other.id}
          checked={targets.includes(other.id)}
          disabled={!fits(other)}
          onChange={(on) => setLeftOut(on ? leftOut.filter((id) => id !== other.id) : [...leftOut, other.id])}
        >
          <span className="fill truncate">{other.name}</span>
          {!fits(other) && <span className="note">{sizeOf(other)}: the masks do not fit</span>}
        </Checkbox>
      ))}
    </Dialog>
  );
}

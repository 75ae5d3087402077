import { useState, type ReactNode } from 'react';
import { MAX_NOTE, type Clip } from '../../common/api/state';
import { Button } from '../controls/button';
import { Dialog } from '../controls/dialog';
import { showFailure } from '../notices/store';
import { timecodeOf } from '../playback/position';
import { playhead } from '../playback/store';
import { closeDialog } from '../shell/store';
import { setMarker } from './actions';

export function MarkerDialog({ clip }: { clip: Clip }): ReactNode {
  const [frame] = useState(playhead);
  const marker = clip.markers.find((marker) => marker.frame === frame);
  const [note, setNote] = useState(marker?.note ?? '');

  function save(note: string | null): void {
    closeDialog();
    if (note !== marker?.note) setMarker(clip, frame, note).catch(showFailure);
  }

  return (
    <Dialog
      title={marker ? 'Marker' : 'New marker'}
      description={`Frame ${frame}, at ${timecodeOf(frame, clip.info)}`}
      onClose={closeDialog}
      actions={
        <>
          {marker && <Button onClick={() => save(null)}>Remove</Button>}
          <span className="fill" />
          <Button onClick={closeDialog}>Cancel</Button>
          <Button variant="primary" onClick={() => save(note.trim())}>
            Save
          </Button>
        </>
      }
    >
      <input
        className="input"
        aria-label="Note"
        placeholder="A note, if you like"
        maxLength={MAX_NOTE}
        value={note}
        onChange={({ target }) => setNote(target.value)}
        onKeyDown={(event) => {
          if (event.key !== 'Enter' || event.nativeEvent.isComposing) return;
          // Or the key would also press the button that gets the focus back.
          event.preventDefault();
          save(note.trim());
        }}
      />
    </Dialog>
  );
}

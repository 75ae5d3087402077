import type { Clip } from '../../common/api/state';
import { formatCount, formatRange } from '../controls/format';
import { host } from '../host';
import { requireRange } from '../masks/actions';
import { notify, runTask } from '../notices/store';
import type { Scope } from '../playback/ranges';
import { showPanel } from '../shell/store';
import { chooseTool } from '../tools/store';
import { useView } from '../viewer/store';
import { trySettings, useFind } from './store';

/** Sets the editor up for reviewing findings: they are in sight, and a click rejects one. */
function readyForReview(): void {
  chooseTool('select');
  useView.setState({ showsOverlay: true });
}

export function openFind(clip: Clip): void {
  showPanel('find');
  readyForReview();
  trySettings(clip.detect);
}

export async function search(clip: Clip, scope: Scope): Promise<void> {
  const range = requireRange(scope, clip);
  if (!range) return;
  useFind.setState({ searching: true });
  try {
    const count = await runTask('Finding damage', (options) =>
      host.call('masks.find', { clipId: clip.id, range }, options),
    );
    const where = `${range.to - range.from === 1 ? 'frame' : 'frames'} ${formatRange(range)}`;
    trySettings(null);
    readyForReview();
    notify(
      count > 0
        ? `${formatCount(count, 'finding')} in ${where}. Click any that is not damage.`
        : `Nothing found in ${where}. Try a higher sensitivity.`,
    );
  } finally {
    useFind.setState({ searching: false });
  }
}

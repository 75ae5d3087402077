import { Clock, TriangleAlert } from 'lucide-react';
import { useCallback, type ReactNode } from 'react';
import type { Clip } from '../../common/api/state';
import { correctionsIn } from '../../common/corrections';
import { useAnswer } from '../controls/use-answer';
import { host } from '../host';
import { wholeClip } from '../playback/ranges';
import { isSearched } from '../queue/actions';
import './losses.css';

const isCorrected = (clip: Clip): boolean =>
  correctionsIn(clip.settings.corrections, wholeClip(clip)).length > 0;

async function untouchedAmong(clips: Clip[], signal: AbortSignal): Promise<string[]> {
  const names: string[] = [];
  for (const clip of clips.filter((clip) => !isSearched(clip) && !isCorrected(clip))) {
    const { drawn, found } = await host.call('clips.contents', { clipId: clip.id }, { signal });
    if (drawn + found === 0) names.push(clip.name);
  }
  return names;
}

/** Says beforehand if an export will have to wait, or would only copy its clip. */
export function RepairsNote({ clips }: { clips: Clip[] }): ReactNode {
  const { value: untouched = [] } = useAnswer(
    useCallback((signal) => untouchedAmong(clips, signal), [clips]),
  );
  if (untouched.length === 0 && !clips.some(isSearched)) return null;
  const where = clips.length === 1 ? 'this clip' : untouched.join(', ');
  return (
    <div className="losses" role="note">
      {untouched.length > 0 ? <TriangleAlert className="warning" /> : <Clock />}
      <p className="message">
        {untouched.length > 0
          ? `Nothing is marked in ${where}, so the export will repair nothing.`
          : 'A search is under way. The export waits for it, and repairs all that it finds.'}
      </p>
    </div>
  );
}

import type { Clip } from '../../common/api/state';
import { followTrial } from '../find/store';
import { followFindings } from '../masks/findings';
import { watchMasks } from '../masks/store';
import { runPlayer } from '../playback/player';
import { followPlayhead } from '../playback/store';
import { followRestored } from '../timeline/restored';
import { followTimeline } from '../timeline/store';
import { Preview } from '../viewer/preview';
import { zoomToFit } from '../viewer/store';
import { clipOf, currentClip, useProject } from './store';

let session = new AbortController();
let preview: Preview | undefined;

export const retryPreview = (): void => preview?.retry();

/** Starts all that runs on behalf of the clip on screen, in place of what ran before. */
function restartSession(): void {
  session.abort();
  session = new AbortController();
  const { signal } = session;
  const clip = currentClip();
  if (!clip) return;
  zoomToFit();
  followPlayhead(clip, signal);
  followTimeline(clip, signal);
  watchMasks(clip.id, signal);
  followFindings(clip.id, signal);
  if (clip.missing) return;
  const own = (preview = new Preview(clip, signal));
  runPlayer(clip, (frame) => own.isReady(frame), signal);
  followRestored(clip, signal);
  followTrial(clip.id, signal);
}

const footageOf = (clip?: Clip): string => [clip?.id, clip?.path, clip?.missing].join('\n');

export function followCurrentClip(): void {
  useProject.subscribe((state, previous) => {
    const otherProject = state.app?.project?.path !== previous.app?.project?.path;
    if (otherProject || footageOf(clipOf(state)) !== footageOf(clipOf(previous))) restartSession();
  });
}

import type { Clip } from '../../common/api/state';
import { followFindings } from '../find/store';
import { watchMasks } from '../masks/store';
import { runPlayer } from '../playback/player';
import { followPlayhead } from '../playback/store';
import { followRestored } from '../timeline/restored';
import { followTimeline } from '../timeline/store';
import { Preview } from '../viewer/preview';
import { zoomToFit } from '../viewer/store';
import { clipOf, currentClip, useProject } from './store';

let session = new AbortController();

/** Starts all that runs on behalf of the clip on screen, in place of what ran before. */
export function restartSession(): void {
  session.abort();
  session = new AbortController();
  const { signal } = session;
  const clip = currentClip();
  if (!clip) return;
  zoomToFit();
  followPlayhead(clip, signal);
  followTimeline(clip, signal);
  watchMasks(clip.id, signal);
  if (clip.missing) return;
  const preview = new Preview(clip, signal);
  runPlayer(clip, (frame) => preview.isReady(frame), signal);
  followRestored(clip, signal);
  followFindings(clip.id, signal);
}

const footageOf = (clip?: Clip): string => [clip?.id, clip?.path, clip?.missing].join('\n');

export function followCurrentClip(): void {
  useProject.subscribe((state, previous) => {
    const otherProject = state.app?.project?.path !== previous.app?.project?.path;
    if (otherProject || footageOf(clipOf(state)) !== footageOf(clipOf(previous))) restartSession();
  });
}

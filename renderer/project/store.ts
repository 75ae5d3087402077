import { create } from 'zustand';
import type { AppState, Clip, Job } from '../../common/api/state';
import { host } from '../host';
import { notify, showFailure } from '../notices/store';

interface ProjectState {
  /** Null until the host has first spoken. */
  app: AppState | null;
  chosenClipId: string | null;
}

const NONE: never[] = [];

export const useProject = create<ProjectState>(() => ({ app: null, chosenClipId: null }));

export const clipsOf = ({ app }: ProjectState): Clip[] => app?.project?.clips ?? NONE;
export const jobsOf = ({ app }: ProjectState): Job[] => app?.project?.jobs ?? NONE;

export function clipOf(state: ProjectState): Clip | undefined {
  const clips = clipsOf(state);
  return clips.find(({ id }) => id === state.chosenClipId) ?? clips[0];
}

export const currentClip = (): Clip | undefined => clipOf(useProject.getState());
/** Whether a clip has changed in a way that gives all its frames another repair. */
export const changesRepair = (clip?: Clip, before?: Clip): boolean =>
  clip?.settings !== before?.settings ||
  clip?.interpretation !== before?.interpretation ||
  (clip?.cuts !== before?.cuts && !!before?.cuts);

export const chooseClip = (chosenClipId: string): void => useProject.setState({ chosenClipId });

/** `next`, with each part that equals its counterpart in `last` taken from there, so that identity means equality. */
function reuse<T>(last: T, next: T): T {
  if (!last || !next || typeof last !== 'object' || typeof next !== 'object') return next;
  const keys = Object.keys(next) as (keyof T)[];
  for (const key of keys) next[key] = reuse(last[key], next[key]);
  return keys.length === Object.keys(last).length && keys.every((key) => next[key] === last[key])
    ? last
    : next;
}

type ClipChange = Partial<Pick<Clip, 'settings' | 'detect' | 'marked' | 'offer'>>;

/** What the host last said. */
let confirmed: AppState | null = null;
/** Changes on their way to the host, with their clips' ids. Its answer to an earlier one must not undo a later one. */
const unconfirmed = new Map<ClipChange, string>();

function publish(): void {
  const app = structuredClone(confirmed);
  for (const [change, clipId] of unconfirmed) {
    const clip = app?.project?.clips.find(({ id }) => id === clipId);
    if (clip) Object.assign(clip, change);
  }
  useProject.setState((state) => ({ app: reuse(state.app, app) }));
}

function receive(app: AppState): void {
  confirmed = app;
  publish();
  if (!app.openFailure) return;
  notify(app.openFailure.message, { failed: true });
  host.call('app.dismissFailure', {}).catch(showFailure);
}

export function watchProject(): void {
  host.call('app.watch', {}, { onUpdate: receive }).catch(showFailure);
}

/** Shows the change at once, and takes it back if the host cannot store it. */
export function updateClip({ id }: Clip, change: ClipChange): void {
  unconfirmed.set(change, id);
  // The host must have it before any preview that it sets off asks for a repair.
  void host
    .call('clips.update', { clipId: id, ...change })
    .catch(showFailure)
    .finally(() => {
      unconfirmed.delete(change);
      publish();
    });
  publish();
}

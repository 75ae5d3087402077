import { create } from 'zustand';
import { reportOf } from '../../common/failure';
import type { FindingKind, Mask } from '../../common/masks/mask';
import type { MaskIndex } from '../../common/masks/mask-index';
import { kindsFoundBy, reviewOf } from '../../common/masks/review';
import type { DetectSettings } from '../../common/settings';
import { host } from '../host';
import { oneAtATime } from '../latest';
import { useMasks } from '../masks/store';
import { usePlayback } from '../playback/store';
import { useShell } from '../shell/store';
import { usePreview } from '../viewer/preview-store';
import { watch } from '../watch';

interface FindState {
  /** The settings being tried on the frame on screen; null while none are. */
  trial: DetectSettings | null;
  /** What a search with them would find. Nothing of it is stored or repaired. */
  proposed: { frame: number; kinds: FindingKind[]; masks: Mask[]; failure?: string } | null;
}

/** Findings lie under all that was painted. */
const BELOW_ALL = -1e9;

export const useFind = create<FindState>(() => ({ trial: null, proposed: null }));

export const trySettings = (trial: DetectSettings | null): void =>
  useFind.setState(trial ? { trial } : { trial, proposed: null });

/** The stored masks of a frame. During a trial, its proposals stand in for the findings that they would replace. */
export function masksOnScreen(index: MaskIndex, proposed: FindState['proposed'], frame: number): Mask[] {
  if (proposed?.frame !== frame) return index.at(frame);
  const kept = index
    .at(frame)
    .filter(
      ({ finding }) =>
        !finding || reviewOf(finding) !== 'unreviewed' || !proposed.kinds.includes(finding.kind),
    );
  return [...kept, ...proposed.masks.filter(({ id }) => !index.get(id))];
}

/** Keeps the proposals up with the trial, the frame and the masks. */
export function followTrial(clipId: string, signal: AbortSignal): void {
  const ask = oneAtATime(async () => {
    const { trial: settings } = useFind.getState();
    const frame = usePreview.getState().still?.frame;
    const { speed, scrubbing } = usePlayback.getState();
    if (!settings || frame === undefined || speed !== 0 || scrubbing) return;
    const answer = await host.call('viewer.findings', { clipId, frame, settings }, { signal }).then(
      (found) => ({ masks: found.map((mask) => ({ ...mask, id: crypto.randomUUID(), order: BELOW_ALL })) }),
      (error) => ({ masks: [], failure: reportOf(error).message }),
    );
    if (!signal.aborted && useFind.getState().trial)
      useFind.setState({ proposed: { frame, kinds: kindsFoundBy(settings.find), ...answer } });
  });

  trySettings(null);
  watch(useShell, signal, ({ panel, panelOpen }) => (panel !== 'find' || !panelOpen) && trySettings(null));
  watch(useFind, signal, ({ trial }, previous) => trial !== previous.trial && ask());
  watch(usePreview, signal, ({ still }, previous) => still?.frame !== previous.still?.frame && ask());
  watch(
    usePlayback,
    signal,
    ({ speed, scrubbing }, previous) =>
      (speed !== previous.speed || scrubbing !== previous.scrubbing) && ask(),
  );
  watch(useMasks, signal, ({ touched }, previous) => touched !== previous.touched && ask());
}

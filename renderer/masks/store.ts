import { create } from 'zustand';
import type { MaskNews } from '../../common/api/state';
import { mergedRanges, overlap, type FrameRange } from '../../common/frames';
import type { Mask, MaskChange } from '../../common/masks/mask';
import { MaskIndex } from '../../common/masks/mask-index';
import { host } from '../host';
import { showFailure } from '../notices/store';
import { currentClip } from '../project/store';

interface MasksState {
  /** All that was drawn, and the findings near the playhead. Changed in place: watch the state to hear of it. */
  index: MaskIndex;
  /** The frames whose findings `index` holds; null while they are being fetched anew. */
  findingsIn: FrameRange | null;
  /** The frames of the masks that the latest edit added, altered or removed. */
  touched: FrameRange[];
  loaded: boolean;
  /** The order of the highest mask there has been. */
  top: number;
  selected: Mask[];
}

const empty = (): MasksState => ({
  index: new MaskIndex(),
  findingsIn: null,
  touched: [],
  loaded: false,
  top: 0,
  selected: [],
});

export const useMasks = create(empty);

/** Edits that are on screen already and that the host has yet to store, with the news by which it will tell of each. */
const unconfirmed = new Map<MaskChange, string>();
/** The ids of the findings in the index. */
let findings = new Set<string>();
let reload = (): void => {};

const masksWith = (ids: string[]): Mask[] => ids.flatMap((id) => useMasks.getState().index.get(id) ?? []);
const signatureOf = (put: Mask[], touched: FrameRange[]): string =>
  JSON.stringify([put.flatMap(({ id, finding }) => (finding ? [] : id)), touched]);

function apply(changes: MaskChange[], state: Partial<MasksState>): void {
  const { index, selected } = useMasks.getState();
  let { top } = useMasks.getState();
  for (const change of changes) {
    index.apply(change);
    for (const { id, order, finding } of change.put) {
      top = Math.max(top, order);
      if (finding) findings.add(id);
    }
  }
  const same = selected.every((mask) => index.get(mask.id) === mask);
  useMasks.setState({ ...state, top, selected: same ? selected : masksWith(selected.map(({ id }) => id)) });
}

function receive({ drawn, touched }: MaskNews): void {
  const [echoed, expected] = [...unconfirmed][0] ?? [];
  if (expected === signatureOf(drawn.put, touched)) return void unconfirmed.delete(echoed);
  const { findingsIn } = useMasks.getState();
  const outdated = touched.some((range) => findingsIn && overlap(range, findingsIn));
  apply([drawn, ...unconfirmed.keys()], { touched, loaded: true, findingsIn: outdated ? null : findingsIn });
}

/** Replaces the findings that the index holds. One that is selected may stay, though it lies in other frames. */
export function holdFindings(found: Mask[], range: FrameRange): void {
  const { index, selected, findingsIn } = useMasks.getState();
  // Those that are held and up to date stay the same objects, so that nothing is drawn again.
  const isHeld = ({ id, frames }: Mask): boolean =>
    !!findingsIn && overlap(frames, findingsIn) && !!index.get(id);
  const put = found.filter((mask) => !isHeld(mask));
  const kept = new Set(selected.flatMap(({ id, frames }) => (overlap(frames, range) ? [] : id)));
  for (const { id } of found.filter(isHeld)) kept.add(id);
  const remove = [...findings].filter((id) => !kept.has(id) && index.get(id)?.finding);
  findings = kept;
  apply([{ put, remove }, ...unconfirmed.keys()], { findingsIn: range });
}

export function watchMasks(clipId: string, signal: AbortSignal): void {
  let watching = new AbortController();
  signal.addEventListener('abort', () => watching.abort());
  reload = () => {
    watching.abort();
    if (signal.aborted) return;
    watching = new AbortController();
    unconfirmed.clear();
    findings.clear();
    useMasks.setState(empty());
    host.call('masks.follow', { clipId }, { signal: watching.signal, onUpdate: receive }).catch(showFailure);
  };
  reload();
}

/** One undo step. It shows at once; if the host cannot store it, the masks go back to what is stored. */
export function editMasks(label: string, { put = [], remove = [] }: Partial<MaskChange>): void {
  const clip = currentClip();
  if (!clip || put.length + remove.length === 0) return;
  const change = { put, remove };
  const old = masksWith([...put.map(({ id }) => id), ...remove]);
  const touched = mergedRanges([...old, ...put].map(({ frames }) => frames));
  unconfirmed.set(change, signatureOf(put, touched));
  // Sent first, so that the request for a new preview follows it.
  host.call('masks.edit', { clipId: clip.id, label, change }).then(
    () => unconfirmed.delete(change),
    (error) => {
      showFailure(error);
      reload();
    },
  );
  apply([change], { touched });
}

export const selectMasks = (ids: string[]): void => useMasks.setState({ selected: masksWith(ids) });

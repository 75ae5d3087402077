import { create } from 'zustand';
import type { FrameRange } from '../../common/frames';
import type { Mask, MaskChange } from '../../common/masks/mask';
import { MaskIndex } from '../../common/masks/mask-index';
import { host } from '../host';
import { showFailure } from '../notices/store';
import { currentClip } from '../project/store';

interface MasksState {
  /** Changed in place: watch `touched` to hear of it. */
  index: MaskIndex;
  /** The frames of the masks that the latest change added, altered or removed. */
  touched: FrameRange[];
  loaded: boolean;
  /** The order of the highest mask there has been. */
  top: number;
  selected: Mask[];
}

const empty = (): MasksState => ({
  index: new MaskIndex(),
  touched: [],
  loaded: false,
  top: 0,
  selected: [],
});

export const useMasks = create(empty);

/** Edits that are on screen already, and that the host has yet to send back. */
let unconfirmed: MaskChange[] = [];
let reload = (): void => {};

const masksWith = (ids: string[]): Mask[] => ids.flatMap((id) => useMasks.getState().index.get(id) ?? []);
const idsOf = ({ put, remove }: MaskChange): string[] => [...put.map(({ id }) => id), ...remove];

function apply(change: MaskChange): void {
  const { index, top, selected } = useMasks.getState();
  const touched = [...masksWith(idsOf(change)), ...change.put].map(({ frames }) => frames);
  index.apply(change);
  useMasks.setState({
    touched,
    loaded: true,
    top: change.put.reduce((highest, { order }) => Math.max(highest, order), top),
    selected: masksWith(selected.map(({ id }) => id)),
  });
}

function receive(change: MaskChange): void {
  if (unconfirmed.length > 0 && idsOf(unconfirmed[0]).join() === idsOf(change).join()) unconfirmed.shift();
  else [change, ...unconfirmed].forEach(apply);
}

export function watchMasks(clipId: string, signal: AbortSignal): void {
  let watching = new AbortController();
  signal.addEventListener('abort', () => watching.abort());
  reload = () => {
    watching.abort();
    if (signal.aborted) return;
    watching = new AbortController();
    unconfirmed = [];
    useMasks.setState(empty());
    host.call('masks.watch', { clipId }, { signal: watching.signal, onUpdate: receive }).catch(showFailure);
  };
  reload();
}

/** One undo step. It shows at once; if the host cannot store it, the masks go back to what is stored. */
export function editMasks(label: string, { put = [], remove = [] }: Partial<MaskChange>): void {
  const clip = currentClip();
  if (!clip || put.length + remove.length === 0) return;
  const change = { put, remove };
  unconfirmed.push(change);
  // Sent first, so that the request for a new preview follows it.
  host.call('masks.edit', { clipId: clip.id, label, change }).catch((error) => {
    showFailure(error);
    reload();
  });
  apply(change);
}

export const selectMasks = (ids: string[]): void => useMasks.setState({ selected: masksWith(ids) });

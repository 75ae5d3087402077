import type { Clip } from '../../common/api/state';
import { contains, type FrameRange } from '../../common/frames';
import type { Mask } from '../../common/masks/mask';
import { byOrder, coversFrame } from '../../common/masks/rasterise';
import { clamp } from '../../common/numbers';
import { formatCount, formatRange } from '../controls/format';
import { host } from '../host';
import { notify, runTask } from '../notices/store';
import { rangeOf, type Scope } from '../playback/ranges';
import { playhead, seek } from '../playback/store';
import { useShell } from '../shell/store';
import { chooseScope, useTools } from '../tools/store';
import { editMasks, selectMasks, useMasks } from './store';
import { frozen, hasKeyframe, keyframed, moved, withoutKeyframe } from './transform';

export const MOST_GROWTH = 64;

const selection = (): Mask[] => useMasks.getState().selected;
const labelFor = (verb: string, masks: Mask[]): string => `${verb} ${masks.length === 1 ? 'mask' : 'masks'}`;

/** The frames of `scope` around the playhead. If there are none, tells the user why. */
export function requireRange(scope: Scope, clip: Clip, frame = playhead()): FrameRange | null {
  const range = rangeOf(scope, clip, frame);
  if (typeof range !== 'string') return range;
  notify(range);
  return null;
}

export function changeSelected(verb: string, change: (mask: Mask) => Mask): void {
  editMasks(labelFor(verb, selection()), { put: selection().map(change) });
}

/** The selected masks that the user can see, in the picture or in the list. A key must not change any other. */
function selectionInSight(): Mask[] {
  const { panel, panelOpen, masksListed } = useShell.getState();
  const listed = panelOpen && panel === 'masks' && masksListed === 'clip';
  const masks = selection().filter((mask) => listed || coversFrame(mask, playhead()));
  if (masks.length === 0) {
    const { from } = selection()[0].frames;
    notify('What is selected lies in another frame.', {
      action: { label: `Go to frame ${from}`, run: () => seek(from) },
    });
  }
  return masks;
}

function changeInSight(verb: string, change: (mask: Mask) => Mask): void {
  const masks = selectionInSight();
  editMasks(labelFor(verb, masks), { put: masks.map(change) });
}

export function deleteSelected(): void {
  const masks = selectionInSight();
  editMasks(labelFor('Delete', masks), { remove: masks.map(({ id }) => id) });
}

export function retime(masks: Mask[], frames: FrameRange): void {
  editMasks(labelFor('Retime', masks), { put: masks.map((mask) => ({ ...mask, frames })) });
  const subject = masks.length === 1 ? 'The mask covers' : 'The masks cover';
  notify(`${subject} ${frames.to - frames.from === 1 ? 'frame' : 'frames'} ${formatRange(frames)} now.`);
}

/** Sets the frames of the next stroke, and of what was drawn and is selected in this frame. */
export function applyScope(scope: Scope, clip: Clip): void {
  chooseScope(scope);
  const masks = selection().filter(
    (mask) => !mask.finding && mask.role !== 'search' && coversFrame(mask, playhead()),
  );
  const frames = masks.length > 0 && requireRange(scope, clip);
  if (frames && masks.some((mask) => mask.frames.from !== frames.from || mask.frames.to !== frames.to))
    retime(masks, frames);
}

export function selectAllInFrame(): void {
  selectMasks(
    useMasks
      .getState()
      .index.at(playhead())
      .map(({ id }) => id),
  );
}

export function growSelected(pixels: number): void {
  changeInSight(pixels > 0 ? 'Grow' : 'Shrink', (mask) => ({
    ...mask,
    grow: clamp(mask.grow + pixels, -MOST_GROWTH, MOST_GROWTH),
  }));
}

export function nudgeSelected(dx: number, dy: number): void {
  changeInSight('Move', (mask) => moved(mask, playhead(), { dx, dy }));
}

export function toggleHidden(masks = selectionInSight()): void {
  const hidden = !masks.every((mask) => mask.hidden);
  editMasks(labelFor(hidden ? 'Hide' : 'Show', masks), { put: masks.map((mask) => ({ ...mask, hidden })) });
}

export function toggleKeyframe(): void {
  const frame = playhead();
  const change = selection().every((mask) => hasKeyframe(mask, frame)) ? withoutKeyframe : keyframed;
  changeInSight('Keyframe', (mask) => change(mask, frame));
}

let copied: Mask[] = [];

export function copySelected(): void {
  copied = selection()
    .map((mask) => frozen(mask, playhead()))
    .sort(byOrder);
  notify(`Copied ${formatCount(copied.length, 'mask')}. Go to another frame and paste.`);
}

/** Copies land where the originals lay, in the frames that a new stroke would apply to. */
export function paste(clip: Clip): void {
  if (copied.length === 0) return notify('Select a mask and copy it first.');
  const frames = requireRange(useTools.getState().scope, clip);
  if (!frames) return;
  const { top } = useMasks.getState();
  const put = copied.map((mask, i) => ({
    ...mask,
    id: crypto.randomUUID(),
    order: top + 1 + i,
    frames,
    finding: undefined,
  }));
  editMasks(labelFor('Paste', put), { put });
  selectMasks(put.map(({ id }) => id));
}

/** Follows the mask from in to out, or else through its own frames, or its shot if it has only one. */
export async function trackSelected(clip: Clip): Promise<void> {
  const [{ id: maskId, frames }] = selection();
  const frame = clamp(playhead(), frames.from, frames.to - 1);
  seek(frame);
  const marked = clip.marked && contains(clip.marked, frame) ? clip.marked : null;
  const range = marked ?? (frames.to - frames.from > 1 ? frames : requireRange('shot', clip));
  if (!range) return;
  await runTask('Tracking', (options) =>
    host.call('masks.track', { clipId: clip.id, range, maskId, frame }, options),
  );
  notify(`Tracked through frames ${formatRange(range)}. Drag the mask in any frame to correct it.`);
}

import { masksOnScreen, useFind } from '../find/store';
import { requireRange } from '../masks/actions';
import { offerPlainMask } from '../masks/offer-plain-mask';
import { offerShot } from '../masks/offer-shot';
import { editMasks, selectMasks, useMasks } from '../masks/store';
import { seek } from '../playback/store';
import { currentClip } from '../project/store';
import { usePreview } from '../viewer/preview-store';
import type { Gesture, Pointer } from './gesture';
import { withHandles } from './handles';
import { useTools } from './store';
import { TOOLS, type ToolName } from './tools';

let gesture: Gesture | null = null;

export const isGesturing = (): boolean => gesture !== null;

/** Works on the frame that the user can see, which may be behind the playhead during a seek. */
export function beginGesture(tool: ToolName, pointer: Pointer, slack: number): void {
  const clip = currentClip();
  const frame = usePreview.getState().still?.frame;
  const { index, top, selected, loaded } = useMasks.getState();
  const { begin, draws, reshapes, scope: own = 'frame', size = 'brush' } = TOOLS[tool];
  if (!clip || frame === undefined || !loaded || !begin) return;

  const { scope, sizes, fit, cloning, revealOffset } = useTools.getState();
  const frames = requireRange(draws ? scope : own, clip, frame);
  if (!frames) return;
  seek(frame);
  gesture = (reshapes ? withHandles(begin) : begin)(pointer, {
    picture: clip.info.layout,
    frame,
    masks: masksOnScreen(index, useFind.getState().proposed, frame),
    selected: selected.map(({ id }) => id),
    fresh: { id: crypto.randomUUID(), order: top + 1, frames },
    size: sizes[size],
    slack,
    fit,
    cloning,
    revealOffset,
  });
  moveGesture([]);
}

export function moveGesture(pointers: Pointer[]): void {
  if (!gesture) return;
  for (const pointer of pointers) gesture.move(pointer);
  useTools.setState({ draft: gesture.outcome() });
}

export function cancelGesture(): void {
  gesture = null;
  useTools.setState({ draft: null });
}

export function finishGesture(): void {
  const { edit, select, cloning } = useTools.getState().draft ?? {};
  cancelGesture();
  const [clip, drawn] = [currentClip(), edit?.put.find(({ id }) => !useMasks.getState().index.get(id))];
  if (edit) editMasks(edit.label, edit);
  if (cloning) useTools.setState({ cloning });
  if (select) selectMasks(select);
  // An offer that cannot be made is not worth a message.
  if (clip && drawn) for (const offer of [offerShot, offerPlainMask]) offer(clip, drawn).catch(() => {});
}

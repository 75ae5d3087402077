import { masksOnScreen, useFind } from '../find/store';
import { requireRange } from '../masks/actions';
import { editMasks, selectMasks, useMasks } from '../masks/store';
import { seek } from '../playback/store';
import { currentClip } from '../project/store';
import { usePreview } from '../viewer/preview-store';
import type { Gesture, Pointer } from './gesture';
import { useTools } from './store';
import { TOOLS, type ToolName } from './tools';

let gesture: Gesture | null = null;

export const isGesturing = (): boolean => gesture !== null;

/** Works on the frame that the user can see, which may be behind the playhead during a seek. */
export function beginGesture(tool: ToolName, pointer: Pointer, slack: number): void {
  const clip = currentClip();
  const frame = usePreview.getState().still?.frame;
  const { index, top, selected, loaded } = useMasks.getState();
  const { begin, draws, size = 'brush' } = TOOLS[tool];
  if (!clip || frame === undefined || !loaded || !begin) return;

  const { scope, sizes } = useTools.getState();
  const frames = requireRange(draws ? scope : 'frame', clip, frame);
  if (!frames) return;
  seek(frame);
  gesture = begin(pointer, {
    picture: clip.info.layout,
    frame,
    masks: masksOnScreen(index, useFind.getState().proposed, frame),
    selected: selected.map(({ id }) => id),
    fresh: { id: crypto.randomUUID(), order: top + 1, frames },
    size: sizes[size],
    slack,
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
  const { edit, select } = useTools.getState().draft ?? {};
  cancelGesture();
  if (edit) editMasks(edit.label, edit);
  if (select) selectMasks(select);
}

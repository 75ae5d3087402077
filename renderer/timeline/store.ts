import { create } from 'zustand';
import type { Clip } from '../../common/api/state';
import { clamp } from '../../common/numbers';
import { usePlayback } from '../playback/store';
import { watch } from '../watch';

/** The part of the clip that the timeline shows, in frames and fractions of them. */
export interface TimelineView {
  start: number;
  span: number;
  frameCount: number;
}

const SHORTEST_SPAN = 10;

export const useTimeline = create<TimelineView>(() => ({ start: 0, span: 1, frameCount: 1 }));

export function scrollTimeline(start: number): void {
  useTimeline.setState(({ span, frameCount }) => ({ start: clamp(start, 0, frameCount - span) }));
}

/** The position `anchor` stays where it is on screen. */
export function zoomTimeline(factor: number, anchor: number): void {
  useTimeline.setState(({ start, span, frameCount }) => {
    const next = clamp(span / factor, Math.min(SHORTEST_SPAN, frameCount), frameCount);
    return { span: next, start: clamp(anchor - ((anchor - start) * next) / span, 0, frameCount - next) };
  });
}

/** Shows the whole clip, and from then on turns the page whenever the playhead leaves it. */
export function followTimeline({ info: { frameCount } }: Clip, signal: AbortSignal): void {
  useTimeline.setState({ start: 0, span: frameCount, frameCount });
  watch(usePlayback, signal, ({ frame, scrubbing }) => {
    const { start, span } = useTimeline.getState();
    if (frame + 1 <= start) scrollTimeline(scrubbing ? frame : frame + 1 - 0.9 * span);
    else if (frame >= start + span) scrollTimeline(scrubbing ? frame + 1 - span : frame - 0.1 * span);
  });
}

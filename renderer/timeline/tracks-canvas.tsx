import { useEffect, useMemo, useReducer, useRef, useState, type ReactNode } from 'react';
import type { Clip } from '../../common/api/state';
import type { ScreenArea } from '../controls/use-screen-area';
import { useMasks } from '../masks/store';
import { useRestored } from './restored';
import { useTimeline } from './store';
import { slotsOf, Thumbnails } from './thumbnails';
import { TrackPainter } from './tracks';

/** All of the timeline that stands still while the playhead moves. */
export function TracksCanvas({ clip, area }: { clip: Clip; area: ScreenArea }): ReactNode {
  const canvas = useRef<HTMLCanvasElement>(null);
  const view = useTimeline();
  const { index, selected } = useMasks();
  const { frames: restored } = useRestored();
  const [thumbnails] = useState(() => new Thumbnails(clip.id));
  const [, repaint] = useReducer((count: number) => count + 1, 0);
  const { width, height, density } = area;
  const slots = useMemo(() => slotsOf(view, width, clip.info), [view, width, clip.info]);

  useEffect(() => {
    const controller = new AbortController();
    void thumbnails.fetch(
      slots.map(({ frame }) => frame),
      density,
      controller.signal,
      repaint,
    );
    return () => controller.abort();
  }, [thumbnails, slots, density]);

  useEffect(() => {
    const context = canvas.current?.getContext('2d');
    if (!context) return;
    context.reset();
    context.scale(density, density);
    const painter = new TrackPainter(context, view, width);
    painter.ruler(clip);
    painter.pictures(slots, thumbnails, clip.cuts ?? []);
    painter.masks(index.within({ from: Math.floor(view.start), to: Math.ceil(view.start + view.span) }));
    painter.selection(selected);
    painter.restored(restored);
  });

  return <canvas ref={canvas} width={Math.round(width * density)} height={Math.round(height * density)} />;
}

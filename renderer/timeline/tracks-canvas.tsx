import { useCallback, useEffect, useMemo, useReducer, useRef, useState, type ReactNode } from 'react';
import type { Clip } from '../../common/api/state';
import type { ScreenArea } from '../controls/use-screen-area';
import { useTally } from '../masks/findings';
import { useMasks } from '../masks/store';
import { useRestored } from './restored';
import { slotsOf } from './slots';
import { useTimeline } from './store';
import { Thumbnails } from './thumbnails';
import { TrackPainter } from './tracks';

/** All of the timeline that stands still while the playhead moves. */
export function TracksCanvas({ clip, area }: { clip: Clip; area: ScreenArea }): ReactNode {
  const canvas = useRef<HTMLCanvasElement>(null);
  const view = useTimeline();
  const touched = useMasks((state) => state.touched);
  const selected = useMasks((state) => state.selected);
  const tally = useTally();
  const restored = useRestored();
  const [thumbnails] = useState(() => new Thumbnails(clip.id));
  const [arrivals, repaint] = useReducer((count: number) => count + 1, 0);
  const { width, height, density } = area;
  const slots = useMemo(
    () => slotsOf(view, width, clip.info, clip.cuts),
    [view, width, clip.info, clip.cuts],
  );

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

  // Each track is painted only when it changes: the lane of restored frames does so with every step.
  const paint = useCallback(
    (work: (painter: TrackPainter) => void) => {
      const context = canvas.current?.getContext('2d');
      context?.setTransform(density, 0, 0, density, 0, 0);
      if (context) work(new TrackPainter(context, view, width));
    },
    [view, width, density],
  );
  const { info, cuts } = clip;
  useEffect(
    () => paint((painter) => painter.strip(info, slots, thumbnails, cuts ?? [])),
    [paint, info, slots, thumbnails, cuts, arrivals],
  );
  useEffect(() => {
    const range = { from: Math.floor(view.start), to: Math.ceil(view.start + view.span) };
    paint((painter) => painter.masks(useMasks.getState().index.within(range), selected));
  }, [paint, view, touched, selected]);
  useEffect(() => paint((painter) => painter.findings(tally)), [paint, tally]);
  useEffect(() => paint((painter) => painter.restored(restored.frames)), [paint, restored]);

  return <canvas ref={canvas} width={Math.round(width * density)} height={Math.round(height * density)} />;
}

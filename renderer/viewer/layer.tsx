import { useLayoutEffect, useRef, type ReactNode } from 'react';
import type { Size } from '../../common/geometry';
import type { Repair } from '../../common/pictures';
import type { Still } from './frame-cache';
import { applyInspection, paintDifference, paintStill } from './pixels';
import { usePreview } from './preview-store';
import { useView } from './store';
import type { Placement } from './viewport';

/** Above this, three canvases would take too much memory. */
const MOST_BYTES = 40e6;

interface LayerProps {
  shows: 'original' | 'repair' | 'difference';
  picture: Size;
  placement: Placement;
  sharp: boolean;
}

interface SlideProps extends LayerProps {
  still?: Still;
  repair: Repair | null;
  hidden: boolean;
}

/** One frame at its own resolution. Zooming, panning and wiping only move it, and repaint nothing. */
function Slide({ shows, picture, placement, sharp, still, repair, hidden }: SlideProps): ReactNode {
  const canvas = useRef<HTMLCanvasElement>(null);
  const inspection = useView((view) => view.inspection);
  const painted = useRef<unknown[]>([]);

  useLayoutEffect(() => {
    const content = [shows, still, repair, inspection];
    const context = canvas.current?.getContext('2d', { alpha: false });
    if (!context || !still || content.every((part, i) => part === painted.current[i])) return;
    painted.current = content;
    const { width, height } = still.picture;
    if (context.canvas.width !== width || context.canvas.height !== height)
      Object.assign(context.canvas, { width, height });
    (shows === 'difference' ? paintDifference : paintStill)(context, still, repair);
    applyInspection(context, inspection);
  }, [shows, still, repair, inspection]);

  const { width, height } = still?.picture ?? picture;
  const scale = [(placement.scaleX * picture.width) / width, (placement.scaleY * picture.height) / height];
  return (
    <canvas
      ref={canvas}
      className={hidden ? undefined : 'layer'}
      hidden={hidden}
      role="img"
      aria-label={`The ${shows}`}
      data-frame={still?.frame}
      style={{
        transform: `translate(${placement.left}px, ${placement.top}px) scale(${scale.join()})`,
        imageRendering: sharp ? 'pixelated' : 'auto',
      }}
    />
  );
}

/** The frames on either side wait, painted, in canvases of their own, so that a step only swaps two. */
export function Layer(props: LayerProps): ReactNode {
  const { still, repair, beside } = usePreview();
  if (!still) return null;
  const slots = still.picture.rgba.length > MOST_BYTES ? [0] : [0, 1, 2];
  return slots.map((slot) => {
    const shown = [{ still, repair }, ...beside].find((other) => other.still.frame % slots.length === slot);
    return (
      <Slide
        key={slot}
        {...props}
        still={shown?.still}
        repair={(props.shows !== 'original' && shown?.repair) || null}
        hidden={shown?.still !== still}
      />
    );
  });
}

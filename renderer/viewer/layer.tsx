import { useLayoutEffect, useRef, type ReactNode } from 'react';
import type { Size } from '../../common/geometry';
import { paintDifference, paintStill } from './pixels';
import { usePreview } from './preview';
import type { Placement } from './viewport';

interface LayerProps {
  shows: 'original' | 'repair' | 'difference';
  picture: Size;
  placement: Placement;
  sharp: boolean;
}

/** The frame at its own resolution. Zooming, panning and wiping only move it, and repaint nothing. */
export function Layer({ shows, picture, placement, sharp }: LayerProps): ReactNode {
  const canvas = useRef<HTMLCanvasElement>(null);
  const still = usePreview((state) => state.still);
  const repair = usePreview((state) => (shows === 'original' ? null : state.repair));

  useLayoutEffect(() => {
    const context = canvas.current?.getContext('2d', { alpha: false });
    if (context && still) (shows === 'difference' ? paintDifference : paintStill)(context, still, repair);
  }, [shows, still, repair]);

  if (!still) return null;
  const { width, height } = still.picture;
  const scale = [(placement.scaleX * picture.width) / width, (placement.scaleY * picture.height) / height];
  return (
    <canvas
      ref={canvas}
      className="layer"
      role="img"
      aria-label={`The ${shows}`}
      data-frame={still.frame}
      width={width}
      height={height}
      style={{
        transform: `translate(${placement.left}px, ${placement.top}px) scale(${scale.join()})`,
        imageRendering: sharp ? 'pixelated' : 'auto',
      }}
    />
  );
}

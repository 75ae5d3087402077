import { useLayoutEffect, useRef, type ReactNode } from 'react';
import { themeColour } from '../controls/theme-colour';
import { masksOnScreen, useFind } from '../find/store';
import { appearanceOf } from '../masks/appearance';
import { useMasks } from '../masks/store';
import { useTools } from '../tools/store';
import { usePreview } from './preview';
import { coveredBy, regionsOf } from './regions';
import { RunPainter } from './run-painter';
import type { Placement, Stage } from './viewport';

interface OverlayProps {
  stage: Stage;
  placement: Placement;
  /** The stroke in progress shows even when the masks do not. */
  showsMasks: boolean;
}

function paint(context: CanvasRenderingContext2D, { stage, placement, showsMasks }: OverlayProps): void {
  context.reset();
  const frame = usePreview.getState().still?.frame;
  if (frame === undefined) return;
  const { picture } = stage;
  const painter = new RunPainter(context, picture, placement, stage.density);
  const { edit, select, marquee } = useTools.getState().draft ?? {};
  const drafted = edit?.put ?? [];

  if (showsMasks) {
    const masks = [...new Map([...masksOnScreen(frame), ...drafted].map((mask) => [mask.id, mask])).values()];
    for (const [tone, runs] of Object.entries(regionsOf(masks, frame, picture))) {
      if (tone === 'protect') painter.tint(runs, themeColour('mask-protect'), 0.15);
      painter.outline(runs, themeColour(`mask-${tone}`));
    }
    const selected = new Set(select ?? useMasks.getState().selected.map(({ id }) => id));
    painter.outline(
      coveredBy(
        masks.filter(({ id }) => selected.has(id)),
        frame,
        picture,
      ),
      'white',
    );
  }
  for (const mask of drafted) {
    painter.tint(coveredBy([mask], frame, picture), themeColour(`mask-${appearanceOf(mask).tone}`), 0.35);
  }
  if (marquee) {
    const { left, top, scaleX, scaleY } = placement;
    const box = [
      left + marquee.x * scaleX,
      top + marquee.y * scaleY,
      marquee.width * scaleX,
      marquee.height * scaleY,
    ];
    const [x, y, width, height] = box.map((value) => Math.round(value * stage.density));
    Object.assign(context, { globalAlpha: 1, strokeStyle: themeColour('accent') });
    context.strokeRect(x + 0.5, y + 0.5, width, height);
  }
}

/** Draws outside React's rendering, once for each burst of changes, so that a stroke keeps up with the pointer. */
export function Overlay({ stage, placement, showsMasks }: OverlayProps): ReactNode {
  const canvas = useRef<HTMLCanvasElement>(null);

  useLayoutEffect(() => {
    const context = canvas.current?.getContext('2d');
    if (!context) return undefined;
    let due = false;
    const repaint = (): void => {
      if (due) return;
      due = true;
      queueMicrotask(() => {
        due = false;
        paint(context, { stage, placement, showsMasks });
      });
    };
    const stops = [
      usePreview.subscribe(({ still }, previous) => still !== previous.still && repaint()),
      ...[useMasks, useTools, useFind].map((store) => store.subscribe(repaint)),
    ];
    repaint();
    return () => stops.forEach((stop) => stop());
  }, [stage, placement, showsMasks]);

  const [width, height] = [stage.pane.width, stage.pane.height].map((side) =>
    Math.round(side * stage.density),
  );
  return (
    <canvas
      ref={canvas}
      className="overlay"
      width={width}
      height={height}
      style={{ width: width / stage.density, height: height / stage.density }}
    />
  );
}

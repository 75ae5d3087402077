import { useLayoutEffect, useRef, type ReactNode } from 'react';
import type { Mask } from '../../common/masks/mask';
import type { Runs } from '../../common/masks/runs';
import { themeColour } from '../controls/theme-colour';
import { masksOnScreen, useFind } from '../find/store';
import type { Tone } from '../masks/appearance';
import { useMasks } from '../masks/store';
import { usePreview } from './preview-store';
import { coveredBy, regionsOf } from './regions';
import { MOST_OUTLINED, type Bands, type RunPaths } from './run-paths';
import type { Stage } from './viewport';

/** What is not repaired, and might be, has a broken outline. */
const DASHED: Tone[] = ['proposed', 'search', 'overlay'];
const DASH = 3;

function dashesOf(context: CanvasRenderingContext2D, colour: string): CanvasPattern | string {
  const tile = new OffscreenCanvas(2 * DASH, 2 * DASH).getContext('2d');
  if (!tile) return colour;
  tile.fillStyle = colour;
  for (const at of [0, DASH]) tile.fillRect(at, at, DASH, DASH);
  return context.createPattern(tile.canvas, 'repeat') ?? colour;
}

function paintRegion(context: CanvasRenderingContext2D, paths: RunPaths, tone: Tone, runs: Runs): void {
  if (runs.length === 0) return;
  const colour = themeColour(`mask-${tone}`);
  function fill(bands: Bands, fillStyle: CanvasPattern | string, globalAlpha: number): void {
    Object.assign(context, { fillStyle, globalAlpha });
    for (const data of bands.values()) context.fill(new Path2D(data));
  }
  if (runs.length > 2 * MOST_OUTLINED) return fill(paths.area(runs), colour, 0.4);
  if (tone === 'protect') fill(paths.area(runs), colour, 0.15);
  // A dark rim keeps the outline in sight on a bright picture.
  fill(paths.outline(runs, 2), 'black', 0.4);
  fill(paths.outline(runs, 1), DASHED.includes(tone) ? dashesOf(context, colour) : colour, 1);
}

interface OutlinesProps {
  stage: Stage;
  paths: RunPaths;
  /** What the gesture in progress would make of stored masks. */
  altering: Mask[];
}

interface FrameOutlinesProps extends Omit<OutlinesProps, 'altering'> {
  frame: number;
  stored: Mask[];
  /** What a search would find. */
  previewed: Mask[];
  hidden: boolean;
}

function FrameOutlines({ stage, paths, frame, stored, previewed, hidden }: FrameOutlinesProps): ReactNode {
  const canvas = useRef<HTMLCanvasElement>(null);
  const painted = useRef(new Set<unknown>());
  const { pane, picture, density } = stage;
  const [width, height] = [Math.ceil(pane.width * density), Math.ceil(pane.height * density)];

  useLayoutEffect(() => {
    const content = new Set([paths, frame, ...stored, ...previewed]);
    const context = canvas.current?.getContext('2d');
    const same =
      content.size === painted.current.size && [...content].every((part) => painted.current.has(part));
    if (!context || same) return;
    painted.current = content;
    context.clearRect(0, 0, width, height);
    for (const [tone, runs] of Object.entries(regionsOf(stored, frame, picture)))
      paintRegion(context, paths, tone as Tone, runs);
    paintRegion(context, paths, 'proposed', coveredBy(previewed, frame, picture));
  });

  const style = { width: width / density, height: height / density };
  return <canvas ref={canvas} className="outlines" aria-hidden {...{ width, height, style, hidden }} />;
}

/** The outlines of the stored masks. Like the pictures, those of the frames on either side wait in canvases of their own. */
export function Outlines({ altering, ...view }: OutlinesProps): ReactNode {
  const current = usePreview(({ still }) => still?.frame);
  const beside = usePreview((state) => state.beside);
  const { index } = useMasks();
  const proposed = useFind((state) => state.proposed);
  const frames = [current, ...beside.map(({ still }) => still.frame)];

  return [0, 1, 2].map((slot) => {
    const frame = frames.find((frame) => frame !== undefined && frame % 3 === slot);
    if (frame === undefined) return null;
    const all = [...masksOnScreen(index, proposed, frame), ...(frame === current ? altering : [])];
    const masks = [...new Map(all.map((mask) => [mask.id, mask])).values()];
    if (masks.length === 0) return null;
    const isPreviewed = ({ id, finding }: Mask): boolean => !!finding && !finding.rejected && !index.get(id);
    const [stored, previewed] = [masks.filter((mask) => !isPreviewed(mask)), masks.filter(isPreviewed)];
    return (
      <FrameOutlines key={slot} {...view} {...{ frame, stored, previewed }} hidden={frame !== current} />
    );
  });
}

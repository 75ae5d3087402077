import { memo, useMemo, type ReactNode } from 'react';
import type { Mask } from '../../common/masks/mask';
import type { Runs } from '../../common/masks/runs';
import { appearanceOf } from '../masks/appearance';
import { useMasks } from '../masks/store';
import { handlesOf } from '../tools/handles';
import { useTools } from '../tools/store';
import { TOOLS } from '../tools/tools';
import { Outlines } from './outlines';
import { usePreview } from './preview-store';
import { coveredBy } from './regions';
import { MOST_OUTLINED, RunPaths, type Bands } from './run-paths';
import type { Placement, Stage } from './viewport';

/** In CSS pixels. */
const HANDLE_SIZE = 7;

interface RegionProps {
  runs: Runs;
  paths: RunPaths;
  colour: string;
  /** Fills the region at this opacity, in place of outlining it. */
  tint?: number;
}

const sameRuns = (a: Runs, b: Runs): boolean =>
  a.length === b.length && a.every((value, i) => value === b[i]);

const drawn = (bands: Bands, fill: string, fillOpacity: number): ReactNode => (
  <g style={{ fill, fillOpacity }}>
    {[...bands].map(([band, data]) => (
      <path key={band} d={data} />
    ))}
  </g>
);

const Region = memo(
  function Region({ runs, paths, colour, tint }: RegionProps): ReactNode {
    const fill = `var(--mask-${colour})`;
    if (tint || runs.length > 2 * MOST_OUTLINED) return drawn(paths.area(runs), fill, tint ?? 0.4);
    // A dark rim keeps the outline in sight on a bright picture.
    return (
      <>
        {drawn(paths.outline(runs, 2), 'black', 0.4)}
        {drawn(paths.outline(runs, 1), fill, 1)}
      </>
    );
  },
  (a, b) => a.paths === b.paths && a.colour === b.colour && sameRuns(a.runs, b.runs),
);

interface OverlayProps {
  stage: Stage;
  placement: Placement;
  /** The stroke in progress shows even when the masks do not. */
  showsMasks: boolean;
}

/** The masks over the picture. What changes with the pointer is SVG, of which only the changed bands are redrawn. */
export function Overlay({ stage, placement, showsMasks }: OverlayProps): ReactNode {
  const frame = usePreview(({ still }) => still?.frame);
  const { index, selected } = useMasks();
  const { edit, select, marquee } = useTools((state) => state.draft) ?? {};
  const reshapes = useTools(({ tool }) => TOOLS[tool].reshapes);
  const cloneSource = useTools(({ tool, draft, cloning }) =>
    tool === 'clone' ? (draft?.cloning ?? cloning)?.from : undefined,
  );
  const brush = useTools(({ sizes }) => sizes.brush);
  const paths = useMemo(() => new RunPaths(stage, placement), [stage, placement]);
  if (frame === undefined) return null;

  const { picture, density } = stage;
  const drafted = edit?.put ?? [];
  // A new mask shows as a tint alone, so that the outlines of all the others need no tracing as it grows.
  const altering = drafted.filter(({ id, role }) => role !== 'damage' || index.get(id));
  const chosen = showsMasks ? (select ?? selected.map(({ id }) => id)) : [];
  const selection = chosen.flatMap(
    (id) => (index.get(id) && (drafted.find((mask) => mask.id === id) ?? index.get(id))) ?? [],
  );
  const runsOf = (some: Mask[]): Runs => coveredBy(some, frame, picture);
  const side = Math.round(HANDLE_SIZE * density);

  return (
    <>
      {showsMasks && <Outlines {...{ stage, paths, altering }} />}
      <svg className="overlay" aria-hidden>
        <g transform={`scale(${1 / density})`}>
          <Region runs={runsOf(selection)} paths={paths} colour="selected" />
          {drafted.length > 0 && drafted[0].role !== 'search' && (
            <Region runs={runsOf(drafted)} paths={paths} colour={appearanceOf(drafted[0]).tone} tint={0.5} />
          )}
          {reshapes &&
            handlesOf(selection, frame).map((handle, i) => {
              const { x, y } = paths.onScreen({ ...handle, width: 0, height: 0 });
              return (
                <rect
                  key={i}
                  className="handle"
                  x={x - side / 2}
                  y={y - side / 2}
                  width={side}
                  height={side}
                />
              );
            })}
          {cloneSource && (
            <rect
              className="marquee"
              rx="50%"
              {...paths.onScreen({
                x: cloneSource.x - brush / 2,
                y: cloneSource.y - brush / 2,
                width: brush,
                height: brush,
              })}
            />
          )}
          {marquee && <rect className="marquee" {...paths.onScreen(marquee)} />}
        </g>
      </svg>
    </>
  );
}

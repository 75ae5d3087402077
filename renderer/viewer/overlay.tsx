import { memo, useMemo, type ReactNode } from 'react';
import type { Mask } from '../../common/masks/mask';
import type { Runs } from '../../common/masks/runs';
import { masksOnScreen, useFind } from '../find/store';
import { appearanceOf } from '../masks/appearance';
import { useMasks } from '../masks/store';
import { handlesOf } from '../tools/handles';
import { useTools } from '../tools/store';
import { TOOLS } from '../tools/tools';
import { usePreview } from './preview-store';
import { coveredBy, regionsOf } from './regions';
import { RunPaths, type Bands } from './run-paths';
import type { Placement, Stage } from './viewport';

/** Outlines of more runs than this would be slow, and would hide the picture. */
const MOST_OUTLINED = 20_000;

/** What is not repaired, and might be, has a broken outline. */
const DASHED = ['proposed', 'search'];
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
        {drawn(paths.outline(runs, 1), DASHED.includes(colour) ? `url(#dashes-${colour})` : fill, 1)}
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

export function Overlay({ stage, placement, showsMasks }: OverlayProps): ReactNode {
  const frame = usePreview(({ still }) => still?.frame);
  const { index, selected } = useMasks();
  const proposed = useFind((state) => state.proposed);
  const { edit, select, marquee } = useTools((state) => state.draft) ?? {};
  const reshapes = useTools(({ tool }) => TOOLS[tool].reshapes);
  const paths = useMemo(() => new RunPaths(stage, placement), [stage, placement]);
  if (frame === undefined) return null;

  const { picture, density } = stage;
  const drafted = edit?.put ?? [];
  // A new mask shows as a tint alone, so that the outlines of all the others need no tracing as it grows.
  const altering = drafted.filter(({ id, role }) => role !== 'damage' || index.get(id));
  const stored = showsMasks ? [...masksOnScreen(index, proposed, frame), ...altering] : [];
  const masks = [...new Map(stored.map((mask) => [mask.id, mask])).values()];
  const previewed = masks.filter(({ id, finding }) => finding && !finding.rejected && !index.get(id));
  const regions = regionsOf(
    masks.filter((mask) => !previewed.includes(mask)),
    frame,
    picture,
  );
  const chosen = new Set(select ?? selected.map(({ id }) => id));
  const runsOf = (some: Mask[]): Runs => coveredBy(some, frame, picture);
  const selection = masks.filter(({ id }) => chosen.has(id));
  const side = Math.round(HANDLE_SIZE * density);

  return (
    <svg className="overlay" aria-hidden>
      <defs>
        {DASHED.map((colour) => (
          <pattern key={colour} id={`dashes-${colour}`} width={6} height={6} patternUnits="userSpaceOnUse">
            <path d="M0 0h3v3h-3zM3 3h3v3h-3z" style={{ fill: `var(--mask-${colour})` }} />
          </pattern>
        ))}
      </defs>
      <g transform={`scale(${1 / density})`}>
        <Region runs={regions.protect} paths={paths} colour="protect" tint={0.15} />
        {Object.entries(regions).map(([tone, runs]) => (
          <Region key={tone} runs={runs} paths={paths} colour={tone} />
        ))}
        <Region runs={runsOf(previewed)} paths={paths} colour="proposed" />
        <Region runs={runsOf(selection)} paths={paths} colour="selected" />
        {drafted.length > 0 && drafted[0].role !== 'search' && (
          <Region runs={runsOf(drafted)} paths={paths} colour={appearanceOf(drafted[0]).tone} tint={0.5} />
        )}
        {reshapes &&
          handlesOf(selection, frame).map((handle, i) => {
            const { x, y } = paths.onScreen({ ...handle, width: 0, height: 0 });
            return (
              <rect key={i} className="handle" x={x - side / 2} y={y - side / 2} width={side} height={side} />
            );
          })}
        {marquee && <rect className="marquee" {...paths.onScreen(marquee)} />}
      </g>
    </svg>
  );
}

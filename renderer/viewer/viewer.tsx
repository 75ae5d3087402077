import { CircleAlert } from 'lucide-react';
import { useLayoutEffect, useMemo, type CSSProperties, type ReactNode } from 'react';
import type { Clip } from '../../common/api/state';
import { Button } from '../controls/button';
import { EmptyState } from '../controls/empty-state';
import { useScreenArea } from '../controls/use-screen-area';
import { retryPreview } from '../project/session';
import { Layer } from './layer';
import { Overlay } from './overlay';
import { Pane } from './pane';
import { DIFFERENCE_GAIN } from './pixels';
import { usePreview } from './preview-store';
import { useView } from './store';
import { fitted, placementOf, type Placement, type Stage } from './viewport';
import { WipeDivider } from './wipe-divider';
import './viewer.css';

/** Keeps the captions in the corners of the picture, or of the viewer once the picture fills it. */
function insetOf({ picture, pane }: Stage, { left, top, scaleX }: Placement): CSSProperties {
  const right = pane.width - left - picture.width * scaleX;
  return { top: Math.max(0, top), left: Math.max(0, left), right: Math.max(0, right) };
}

function Panes({ stage }: { stage: Stage }): ReactNode {
  const { mode, showsOriginal, showsOverlay, wipe, viewport } = useView();
  const placement = useMemo(() => placementOf(viewport ?? fitted(stage), stage), [viewport, stage]);
  const layer = { picture: stage.picture, placement, sharp: viewport !== null && viewport.zoom >= 2 };
  const shows = showsOriginal ? 'original' : mode === 'difference' ? 'difference' : 'repair';
  const title = { original: 'Original', repair: 'Repair', difference: `Difference ×${DIFFERENCE_GAIN}` }[
    shows
  ];
  const overlay = { stage, placement, showsMasks: showsOverlay && shows === 'repair' };
  const compares = mode === 'sideBySide' || mode === 'wipe';

  return (
    <>
      {mode === 'sideBySide' && (
        <Pane placement={placement}>
          <Layer shows="original" {...layer} />
          <Overlay {...overlay} />
        </Pane>
      )}
      <Pane placement={placement}>
        <Layer shows={shows} {...layer} />
        {mode === 'wipe' && (
          <div className="wiped" style={{ width: `${wipe * 100}%` }}>
            <Layer shows="original" {...layer} />
          </div>
        )}
        <Overlay {...overlay} showsMasks={overlay.showsMasks && mode !== 'sideBySide'} />
      </Pane>
      {mode === 'wipe' && <WipeDivider />}
      <div className="captions" style={insetOf(stage, placement)}>
        {compares && <span>Original</span>}
        {(compares || shows !== 'repair') && <span>{title}</span>}
      </div>
    </>
  );
}

function FrameFailure(): ReactNode {
  const failure = usePreview(({ frameFailure }) => frameFailure);
  if (!failure) return null;
  return (
    <div className="viewer-cover" role="alert">
      <EmptyState
        icon={CircleAlert}
        title="This frame cannot be shown"
        action={<Button onClick={retryPreview}>Try again</Button>}
      >
        {failure}
      </EmptyState>
    </div>
  );
}

export function Viewer({ clip }: { clip: Clip }): ReactNode {
  const [ref, area] = useScreenArea<HTMLElement>();
  const panes = useView(({ mode }) => (mode === 'sideBySide' ? 2 : 1));
  const busy = usePreview(({ waitingFor }) => waitingFor !== null);
  const { layout, pixelAspect } = clip.info;
  const stage = useMemo(
    () =>
      area && {
        picture: layout,
        pixelAspect,
        pane: { width: area.width / panes, height: area.height },
        density: area.density,
      },
    [area, panes, layout, pixelAspect],
  );
  useLayoutEffect(() => useView.setState({ stage }), [stage]);

  return (
    <section ref={ref} className="viewer" aria-label="Viewer" aria-busy={busy}>
      {stage && <Panes stage={stage} />}
      <FrameFailure />
    </section>
  );
}

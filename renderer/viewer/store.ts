import { create } from 'zustand';
import { stepFrom } from '../../common/numbers';
import { fitted, panned, zoomed, ZOOMS, type Point, type Stage, type Viewport } from './viewport';

export type ViewMode = 'repair' | 'sideBySide' | 'wipe' | 'difference';

interface ViewState {
  mode: ViewMode;
  showsOriginal: boolean;
  showsOverlay: boolean;
  /** The share of the viewer, from the left, in which the wipe shows the original. */
  wipe: number;
  /** Null fits the picture to the pane. */
  viewport: Viewport | null;
  /** Null until the viewer has been laid out. */
  stage: Stage | null;
}

export const useView = create<ViewState>(() => ({
  mode: 'repair',
  showsOriginal: false,
  showsOverlay: true,
  wipe: 0.5,
  viewport: null,
  stage: null,
}));

export const zoomOf = ({ viewport, stage }: ViewState): number =>
  viewport?.zoom ?? (stage ? fitted(stage).zoom : 1);

function changeViewport(change: (viewport: Viewport, stage: Stage) => Viewport): void {
  const { viewport, stage } = useView.getState();
  if (stage) useView.setState({ viewport: change(viewport ?? fitted(stage), stage) });
}

export const chooseView = (mode: ViewMode): void => useView.setState({ mode });
export const zoomToFit = (): void => useView.setState({ viewport: null });
export const pan = (by: Point): void => changeViewport((viewport, stage) => panned(viewport, by, stage));

export function zoomTo(zoom: number, anchor?: Point): void {
  changeViewport((viewport, stage) => zoomed(viewport, zoom, stage, anchor));
}

export function stepZoom(direction: 1 | -1): void {
  zoomTo(stepFrom(zoomOf(useView.getState()), ZOOMS, direction));
}

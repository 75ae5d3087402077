import { create } from 'zustand';
import type { Box } from '../../common/geometry';
import { stepFrom } from '../../common/numbers';
import { PLAIN, type Inspection } from './inspection';
import { clamp } from '../../common/numbers';
import {
  fitted,
  panned,
  placementOf,
  zoomed,
  ZOOMS,
  type Point,
  type Stage,
  type Viewport,
} from './viewport';

export type ViewMode = 'repair' | 'sideBySide' | 'wipe' | 'difference';

interface ViewState {
  mode: ViewMode;
  showsOriginal: boolean;
  showsOverlay: boolean;
  inspection: Inspection;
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
  inspection: PLAIN,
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

/** Shows the wipe, with its divider on a column of the picture, or else in the middle. */
export function showWipe(column?: number): void {
  const { viewport, stage } = useView.getState();
  if (!stage || column === undefined) return useView.setState({ mode: 'wipe', wipe: 0.5 });
  const { left, scaleX } = placementOf(viewport ?? fitted(stage), stage);
  useView.setState({ mode: 'wipe', wipe: clamp((left + scaleX * column) / stage.pane.width, 0, 1) });
}

export const setInspection = (change: Partial<Inspection>): void =>
  useView.setState(({ inspection }) => ({ inspection: { ...inspection, ...change } }));

/** Goes on to the next of `values`, and from the last to the first. */
export function cycleInspection(key: keyof Inspection, values: (string | number)[]): void {
  setInspection({ [key]: values[(values.indexOf(useView.getState().inspection[key]) + 1) % values.length] });
}

export const zoomToFit = (): void => useView.setState({ viewport: null });
export const pan = (by: Point): void => changeViewport((viewport, stage) => panned(viewport, by, stage));

export function zoomTo(zoom: number, anchor?: Point): void {
  changeViewport((viewport, stage) => zoomed(viewport, zoom, stage, anchor));
}

export function stepZoom(direction: 1 | -1): void {
  zoomTo(stepFrom(zoomOf(useView.getState()), ZOOMS, direction));
}

/** Centres the view on a part of the picture, as near as shows it with plenty around it. */
export function showBox({ x, y, width, height }: Box): void {
  changeViewport((_, stage) => {
    const { pane, density } = stage;
    const zoom = Math.min(4, (density * Math.min(pane.width / width, pane.height / height)) / 3);
    const whole = fitted(stage);
    return zoom > whole.zoom ? { zoom, centre: { x: x + width / 2, y: y + height / 2 } } : whole;
  });
}

import { create } from 'zustand';

export type PanelName = 'masks' | 'find' | 'clips' | 'queue' | 'settings';
export type DialogName = 'export' | 'exportMasks' | 'applyTo' | 'keys' | 'review' | 'marker';

export const useShell = create(() => ({
  panel: 'masks' as PanelName,
  panelOpen: true,
  masksListed: 'frame' as 'frame' | 'clip',
  dialog: null as DialogName | null,
}));

export const showPanel = (panel: PanelName): void => useShell.setState({ panel, panelOpen: true });
export const openDialog = (dialog: DialogName): void => useShell.setState({ dialog });
export const closeDialog = (): void => useShell.setState({ dialog: null });

import { api } from '.';

/**
 * On the desktop, the page may ask the viewer's process for frames directly: passing a picture through the
 * main process doubles its copies. The line is only a short cut. Whatever fails on it is asked the usual way.
 */
export const frameLineApi = { 'viewer.frame': api['viewer.frame'] };
export type FrameLineApi = typeof frameLineApi;

/** From the main process to the viewer. It may come with a port, on which a page will call. */
export interface FrameLineMessage {
  kind: 'frame-line';
  /** The path of each clip that the page may ask for, by its id. */
  sources: Map<string, string>;
}

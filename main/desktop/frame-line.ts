import { isDeepStrictEqual } from 'node:util';
import { MessageChannelMain, type MessagePortMain, type UtilityProcess, type WebContents } from 'electron';
import type { FrameLineMessage } from '../../common/api/frame-line';
import type { Project } from '../../common/api/state';
import { IPC } from './ipc-names';

/** Keeps the page joined to the viewer's process, while either comes and goes. */
export class FrameLine {
  private viewer?: UtilityProcess;
  private sources = new Map<string, string>();

  constructor(private readonly page: WebContents) {}

  setViewer(viewer: UtilityProcess): void {
    viewer.once('spawn', () => {
      this.viewer = viewer;
      this.join();
    });
    viewer.once('exit', () => {
      this.viewer = undefined;
      this.tellPage([]);
    });
  }

  allow(project: Project | null): void {
    const present = project?.clips.filter(({ missing }) => !missing) ?? [];
    const sources = new Map(present.map(({ id, path }) => [id, path]));
    if (isDeepStrictEqual(sources, this.sources)) return;
    this.sources = sources;
    this.tellViewer([]);
  }

  /** Replaces the line, for a page that has just loaded. */
  join(): void {
    if (!this.viewer) return;
    const { port1, port2 } = new MessageChannelMain();
    this.tellViewer([port1]);
    this.tellPage([port2]);
  }

  private tellViewer(ports: MessagePortMain[]): void {
    const message: FrameLineMessage = { kind: 'frame-line', sources: this.sources };
    this.viewer?.postMessage(message, ports);
  }

  private tellPage(ports: MessagePortMain[]): void {
    if (!this.page.isDestroyed() && !this.page.isCrashed()) this.page.postMessage(IPC.frameLine, null, ports);
  }
}

import { pathOf, type SourceRef } from '../../common/interpretation';
import { changeMark, openSource, type Source } from '../media';
import { Display } from './display';
import { FrameCache } from './frame-cache';
import { Recent } from '../../common/recent';

export interface ViewedClip {
  source: Source;
  frames: FrameCache;
  display: Display;
}

const SOURCES_KEPT = 64;

/** The clips that the editor has asked about. Only the one in view keeps frames in memory. */
export class Clips {
  private readonly sources = new Recent<string, { mark: string; source: Promise<Source> }>(SOURCES_KEPT);
  private viewed: ViewedClip | undefined;

  /** `lifetime` ends the probes, which outlive any one call because the next call wants them too. */
  constructor(private readonly lifetime: AbortSignal) {
    lifetime.addEventListener('abort', () => this.viewed?.frames.release());
  }

  /** Opens a file once, and again whenever it or its interpretation changes. */
  async source(ref: SourceRef): Promise<Source> {
    const mark = await changeMark(pathOf(ref));
    const key = JSON.stringify(typeof ref === 'string' ? [ref, {}] : [ref.path, ref.interpretation]);
    const known = this.sources.get(key);
    if (known?.mark === mark) return known.source;
    const source = openSource(ref, this.lifetime);
    this.sources.set(key, { mark, source });
    source.catch(() => this.sources.drop(key));
    return source;
  }

  async view(ref: SourceRef, signal: AbortSignal): Promise<ViewedClip> {
    const source = await this.source(ref);
    signal.throwIfAborted();
    if (this.viewed?.source === source) return this.viewed;
    this.viewed?.frames.release();
    const display = new Display(source.layout, source.media.picture.colour.transfer);
    return (this.viewed = { source, display, frames: new FrameCache(source) });
  }
}

import type { ClipInfo } from '../../common/clip';
import { host } from '../host';
import { usePlayback } from '../playback/store';
import { canvasOf } from '../viewer/pixels';
import { usePreview } from '../viewer/preview-store';
import type { TimelineView } from './store';

export const THUMBNAIL_HEIGHT = 36;
const MOST_KEPT = 400;
const RETRY_MS = 250;

export interface Slot {
  frame: number;
  x: number;
  width: number;
}

/** Each slot shows a frame near its middle, from a coarse grid, so that zooming and scrolling reuse most. */
export function slotsOf({ start, span, frameCount }: TimelineView, width: number, info: ClipInfo): Slot[] {
  const slotWidth = Math.max(
    20,
    (THUMBNAIL_HEIGHT * info.layout.width * info.pixelAspect) / info.layout.height,
  );
  const frames = (slotWidth * span) / width;
  const grid = 2 ** Math.max(0, Math.floor(Math.log2(frames)));
  const slots: Slot[] = [];
  for (let i = Math.floor(start / frames); i * frames < start + span; i++) {
    const frame = Math.min(frameCount - 1, Math.floor(((i + 0.5) * frames) / grid) * grid);
    slots.push({ frame, x: ((i * frames - start) * width) / span, width: slotWidth });
  }
  return slots;
}

const coarseToFine = (frames: number[]): number[] =>
  [8, 4, 2, 1].flatMap((stride) => frames.filter((_, i) => i % stride === 0));

/** Fetches one at a time, and only while the viewer has nothing better to do. */
export class Thumbnails {
  /** Null for one that could not be read. */
  private readonly images = new Map<number, OffscreenCanvas | null>();

  constructor(private readonly clipId: string) {}

  /** The nearest that there is stands in until a frame's own arrives. */
  nearest(frame: number): OffscreenCanvas | null | undefined {
    const [closest] = [...this.images.keys()].sort((a, b) => Math.abs(a - frame) - Math.abs(b - frame));
    return this.images.get(closest);
  }

  async fetch(frames: number[], density: number, signal: AbortSignal, onArrival: () => void): Promise<void> {
    const height = Math.min(256, Math.round(THUMBNAIL_HEIGHT * density));
    const isBusy = (): boolean =>
      usePreview.getState().waitingFor !== null || usePlayback.getState().speed !== 0;
    for (const frame of coarseToFine(frames)) {
      if (this.images.has(frame)) continue;
      while (isBusy() && !signal.aborted) await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
      const image = await host
        .call('viewer.thumbnail', { clipId: this.clipId, frame, height }, { signal })
        .then(canvasOf, () => null);
      if (signal.aborted) return;
      if (this.images.size >= MOST_KEPT) this.images.delete([...this.images.keys()][0]);
      this.images.set(frame, image);
      onArrival();
    }
  }
}

import { contains } from '../../common/frames';
import { host } from '../host';
import { usePlayback } from '../playback/store';
import { canvasOf } from '../viewer/pixels';
import { usePreview } from '../viewer/preview-store';
import { THUMBNAIL_HEIGHT, type Slot } from './slots';

const MOST_KEPT = 400;
const RETRY_MS = 250;

const coarseToFine = (frames: number[]): number[] =>
  [8, 4, 2, 1].flatMap((stride) => frames.filter((_, i) => i % stride === 0));

/** Fetches one at a time, and only while the viewer has nothing better to do. */
export class Thumbnails {
  private readonly images = new Map<number, OffscreenCanvas>();

  constructor(private readonly clipId: string) {}

  /** The nearest that there is of the same shot stands in until a slot's own arrives. */
  nearest({ frame, shot }: Slot): OffscreenCanvas | undefined {
    const alike = [...this.images.keys()].filter((other) => contains(shot, other));
    const [closest] = alike.sort((a, b) => Math.abs(a - frame) - Math.abs(b - frame));
    return this.images.get(closest);
  }

  async fetch(frames: number[], density: number, signal: AbortSignal, onArrival: () => void): Promise<void> {
    const height = Math.min(256, Math.round(THUMBNAIL_HEIGHT * density));
    const isBusy = (): boolean =>
      usePreview.getState().waitingFor !== null || usePlayback.getState().speed !== 0;
    for (const frame of new Set(coarseToFine(frames))) {
      if (this.images.has(frame)) continue;
      while (isBusy() && !signal.aborted) await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
      const image = await host
        .call('viewer.thumbnail', { clipId: this.clipId, frame, height }, { signal })
        .then(canvasOf, () => null);
      if (signal.aborted) return;
      // One that cannot be read is tried again when the view moves.
      if (!image) continue;
      if (this.images.size >= MOST_KEPT) this.images.delete([...this.images.keys()][0]);
      this.images.set(frame, image);
      onArrival();
    }
  }
}

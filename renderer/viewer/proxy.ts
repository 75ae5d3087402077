import type { Clip } from '../../common/api/state';
import { proxyShrink } from '../../common/proxy';
import { host } from '../host';
import { oneAtATime } from '../latest';
import type { Still } from './frame-cache';

async function decoded(jpeg: Uint8Array): Promise<Still['picture']> {
  const bitmap = await createImageBitmap(new Blob([jpeg as Uint8Array<ArrayBuffer>]));
  const { width, height } = bitmap;
  const context = new OffscreenCanvas(width, height).getContext('2d', { willReadFrequently: true });
  if (!context) throw new Error('There is no canvas to decode on.');
  context.drawImage(bitmap, 0, 0);
  bitmap.close();
  return { width, height, rgba: new Uint8Array(context.getImageData(0, 0, width, height).data.buffer) };
}

/** Small pictures that stand in for frames which are still being decoded. It only saves time, so its faults pass unsaid. */
export class ProxyFrames {
  /** Whether the latest frame that was asked for was there. */
  serves = false;
  private wanted: number | null = null;
  private readonly fetch: () => void;

  /** `onArrival` also gets a frame that the playhead has left meanwhile, or a fast drag would show none. */
  constructor(clip: Clip, signal: AbortSignal, onArrival: (still?: Still) => void) {
    const clipId = clip.id;
    host.call('viewer.buildProxy', { clipId }, { signal }).catch(() => {});
    this.fetch = oneAtATime(async () => {
      const frame = this.wanted;
      if (frame === null) return;
      const picture = await host
        .call('viewer.proxy', { clipId, frame }, { signal })
        .then((jpeg) => jpeg && decoded(jpeg))
        .catch(() => null);
      this.serves = !!picture;
      onArrival(
        picture && this.wanted !== null
          ? { frame, shrink: proxyShrink(clip.info.layout), picture }
          : undefined,
      );
    });
  }

  /** Null once the frame itself is there. */
  want(frame: number | null): void {
    if (frame === this.wanted) return;
    this.wanted = frame;
    this.fetch();
  }
}

import type { PixelLayout } from '../../common/clip';
import type { FrameRange } from '../../common/frames';
import type { Size } from '../../common/geometry';
import { clamp } from '../../common/numbers';
import type { Picture } from '../../common/pictures';
import type { Source } from '../media';
import { Display } from './display';
import { Recent } from '../../common/recent';

interface Order {
  source: Source;
  frame: number;
  height: number;
  signal: AbortSignal;
  resolve(picture: Picture): void;
  reject(reason: unknown): void;
}

const KEPT = 2000;
/** Decoding through a gap of this many frames is no slower than starting ffmpeg again. */
const BRIDGED_GAP = 24;
/** A timeline asks for its thumbnails in a burst. */
const GATHER_MS = 10;

const keyOf = ({ source, frame, height }: Pick<Order, 'source' | 'frame' | 'height'>): string =>
  `${source.fingerprint} ${frame} ${height}`;

/** In square pixels. */
function thumbnailSize({ layout, info }: Source, height: number): Size {
  const width = Math.round((height * layout.width * info.pixelAspect) / layout.height);
  return { width: clamp(width, 1, 16 * height), height };
}

/** Decodes in the background. Each frame comes as a function that renders it, since a caller may want only some. */
export async function* smallPictures(
  source: Source,
  range: FrameRange,
  size: Size,
  signal: AbortSignal,
): AsyncGenerator<() => Picture> {
  // No subsampling, to blur what little colour there is.
  const layout: PixelLayout = {
    ...source.layout,
    ...size,
    bits: 8,
    chromaShiftX: 0,
    chromaShiftY: 0,
    alpha: false,
    scan: 'progressive',
  };
  const display = new Display(layout, source.media.picture.colour.transfer);
  for await (const frame of source.media.read({ range, layout, background: true }, signal))
    yield () => display.pieces(frame, [{ x: 0, y: 0, ...size }])[0];
}

/** Makes thumbnails with one decoder at a time, at a low priority, so that they never hold up the viewer. */
export class Thumbnails {
  private readonly made = new Recent<string, Picture>(KEPT);
  private orders: Order[] = [];
  private working = false;

  get(source: Source, frame: number, height: number, signal: AbortSignal): Promise<Picture> {
    const made = this.made.get(keyOf({ source, frame, height }));
    if (made) return Promise.resolve(made);
    return new Promise((resolve, reject) => {
      signal.throwIfAborted();
      signal.addEventListener('abort', () => reject(signal.reason), { once: true });
      this.orders.push({ source, frame, height, signal, resolve, reject });
      if (!this.working) setTimeout(() => void this.work(), GATHER_MS);
      this.working = true;
    });
  }

  private async work(): Promise<void> {
    for (let batch; (batch = this.takeBatch()).length > 0;) {
      const orders = batch;
      await this.make(orders).catch((error) => orders.forEach(({ reject }) => reject(error)));
    }
    this.working = false;
  }

  /** The earliest frame that is wanted of the clip that asked first, and those that one decoder reaches from it. */
  private takeBatch(): Order[] {
    const live = this.orders.filter(({ signal }) => !signal.aborted);
    const alike = live.filter(({ source, height }) => source === live[0].source && height === live[0].height);
    alike.sort((a, b) => a.frame - b.frame);
    const gap = alike.findIndex(
      ({ source, frame }, i) => i > 0 && source.keyFrameFor(frame) > alike[i - 1].frame + BRIDGED_GAP,
    );
    const batch = gap < 0 ? alike : alike.slice(0, gap);
    this.orders = live.filter((order) => !batch.includes(order));
    return batch;
  }

  private async make(batch: Order[]): Promise<void> {
    const [{ source, height, frame: from }] = batch;
    const unwanted = new AbortController();
    const check = (): void => {
      if (batch.every(({ signal }) => signal.aborted)) unwanted.abort();
    };
    for (const { signal } of batch) signal.addEventListener('abort', check, { once: true });

    const range = { from, to: batch[batch.length - 1].frame + 1 };
    let index = from;
    for await (const render of smallPictures(source, range, thumbnailSize(source, height), unwanted.signal)) {
      while (batch[0]?.frame === index) {
        const picture = render();
        this.made.set(keyOf(batch[0]), picture);
        batch.shift()?.resolve(picture);
      }
      index++;
    }
  }
}

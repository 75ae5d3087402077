import { indicesOf, type FrameRange } from '../../common/frames';
import type { Box } from '../../common/geometry';
import { boundsOf } from '../../common/masks/bounds';
import { unionOf } from '../../common/masks/rasterise';
import { intersection, NO_RUNS, type Runs } from '../../common/masks/runs';
import { Recent } from '../../common/recent';
import { digestOf } from '../picture/digest';
import type { Footage, MaskTrack } from '../picture/footage';
import { frameBytes, type Frame } from '../picture/frame';
import type { ThreadPool } from '../threads/pool';
import { Overlay, type Region } from './overlay';

export type { Region } from './overlay';
export { proposeOverlays } from './propose';

/** The regions that hold in each frame, and the pixels of them that may change. */
export interface Regions {
  at(frame: number): Region[];
  allowedAt(frame: number): Runs;
}

/** A clip with its overlays taken off, as far as that needs no repair. */
export interface Unblended {
  footage: Footage;
  /** What is left to complete. */
  opaque: MaskTrack;
  /** The same without reading a picture, and so empty where it has not been read before. */
  knownOpaque: MaskTrack;
  /** The pixels that were unblended in a frame that has just been read. */
  changedAt(frame: number): Runs;
  /** Changes whenever a frame's unblending does. */
  keyAt(frame: number): string;
}

const OVERLAYS_KEPT = 64;
/** More frames than a repair reads ahead of its output. */
const LOOK_AHEAD = 1024;

const keyOf = ({ area, frames }: Region): string => `${frames.from}-${frames.to} ${digestOf(area)}`;

/** What has been learnt of one clip's overlays. */
export class Overlays {
  private readonly learnt = new Recent<string, Overlay>(OVERLAYS_KEPT);

  constructor(
    private readonly source: Footage,
    private readonly pool: ThreadPool,
  ) {}

  in(region: Region): Overlay {
    return this.learnt.once(keyOf(region), () => new Overlay(this.source, region, this.pool));
  }

  /** The boxes in which nothing was found. */
  missed(): Box[] {
    const unseen = [...this.learnt.values()].filter(({ isSeen }) => !isSeen);
    return unseen.flatMap(({ region }) => boundsOf(region.area, this.source.layout.width) ?? []);
  }

  /** `footage` gives the source's frames, perhaps from a cache. */
  takenOff(regions: Regions, footage = this.source): Unblended {
    const changed = new Recent<number, Runs>(LOOK_AHEAD);
    const overlaysAt = (frame: number): Overlay[] => regions.at(frame).map((region) => this.in(region));
    const allowed = (parts: Runs[], frame: number): Runs =>
      parts.length > 0 ? intersection(unionOf(parts), regions.allowedAt(frame)) : NO_RUNS;

    async function* frames(range: FrameRange, signal: AbortSignal): AsyncGenerator<Frame> {
      let [index, copy]: [number, Frame?] = [range.from];
      for await (const frame of footage.read(range, signal)) {
        const overlays = overlaysAt(index);
        if (overlays.length > 0) {
          (copy ??= new Uint8Array(frameBytes(footage.layout))).set(frame);
          const parts: Runs[] = [];
          for (const overlay of overlays)
            parts.push(await overlay.unblend(copy, regions.allowedAt(index), signal));
          changed.set(index, unionOf(parts));
        }
        index++;
        yield copy && overlays.length > 0 ? copy : frame;
      }
    }

    async function* opaque(range: FrameRange, signal: AbortSignal): AsyncGenerator<Runs> {
      const streams = new Map<Overlay, AsyncGenerator<Runs>>();
      try {
        for (const frame of indicesOf(range)) {
          const overlays = overlaysAt(frame);
          for (const [overlay, stream] of streams)
            if (!overlays.includes(overlay) && streams.delete(overlay)) await stream.return(undefined);
          const parts: Runs[] = [];
          for (const overlay of new Set(overlays)) {
            const stream = streams.get(overlay) ?? overlay.opaque(footage, frame, signal);
            streams.set(overlay, stream);
            parts.push((await stream.next()).value ?? NO_RUNS);
          }
          yield allowed(parts, frame);
        }
      } finally {
        for (const stream of streams.values()) await stream.return(undefined);
      }
    }

    async function* knownOpaque(range: FrameRange): AsyncGenerator<Runs> {
      for (const frame of indicesOf(range))
        yield allowed(
          overlaysAt(frame).map((overlay) => overlay.knownOpaque(frame) ?? NO_RUNS),
          frame,
        );
    }

    return {
      footage: { layout: footage.layout, frameCount: footage.frameCount, read: frames },
      opaque: { read: opaque },
      knownOpaque: { read: knownOpaque },
      changedAt: (frame) => changed.get(frame) ?? NO_RUNS,
      keyAt(frame) {
        const keys = regions.at(frame).map(keyOf);
        return keys.length > 0 ? [...keys, digestOf(regions.allowedAt(frame))].join() : '';
      },
    };
  }
}

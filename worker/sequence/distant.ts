import { distantFrames } from '../../common/distant-frames';
import { contains, withinClip, type FrameRange } from '../../common/frames';
import { NO_RUNS, type Runs } from '../../common/masks/runs';
import { Recent } from '../../common/recent';
import type { Footage, MaskTrack } from '../picture/footage';
import { frameBytes, type Frame } from '../picture/frame';
import { findCuts } from './find-cuts';
import type { Clip, Sequence } from './sequence';
import { asPictures } from './supply';

/** The bytes of samples that are kept for the next pictures, which mostly ask for the same. */
const BUDGET = 60e6;
const MOST_KEPT = 32;
/** Cuts that are not given are sought in so many frames at a time. */
const STRETCH = 128;

/** Single pictures from beyond a sequence's window. Each is read by itself, so the window stays where it is. */
export class DistantPictures {
  private readonly footage: Footage;
  private readonly masks?: MaskTrack;
  private readonly samples: Recent<number, Promise<Frame>>;
  private readonly damages = new Recent<number, Promise<Runs>>(MOST_KEPT);
  private readonly foundCuts = new Map<number, Promise<number[]>>();

  constructor(
    private readonly clip: Clip,
    private readonly sequence: Sequence,
  ) {
    ({ footage: this.footage, masks: this.masks } = asPictures(clip));
    this.samples = new Recent(Math.min(MOST_KEPT, Math.ceil(BUDGET / frameBytes(sequence.layout))));
  }

  /** The frames between the given cuts around a picture. */
  shotOf(index: number): FrameRange {
    const { cuts = [], footage } = this.clip;
    const frame = Math.floor(index / this.sequence.fields);
    return {
      from: Math.max(0, ...cuts.filter((cut) => cut <= frame)),
      to: Math.min(footage.frameCount, ...cuts.filter((cut) => cut > frame)),
    };
  }

  /** The pictures of its `distantFrames` that no given cut parts from a picture, the nearest first. */
  from(index: number, direction: number): number[] {
    const { fields } = this.sequence;
    const shot = this.shotOf(index);
    return distantFrames(Math.floor(index / fields), direction, this.clip.footage.frameCount)
      .filter((frame) => contains(shot, frame))
      .map((frame) => frame * fields);
  }

  /** Samples under damage may hold anything. */
  samplesAt(index: number): Promise<Frame> {
    return this.samples.once(index, () => this.itemAt(this.footage, index, (frame) => frame.slice()));
  }

  async damageAt(index: number): Promise<Runs> {
    const { masks } = this;
    return masks ? this.damages.once(index, () => this.itemAt(masks, index, (runs) => runs)) : NO_RUNS;
  }

  /** Whether a cut that was not given lies between two pictures. This reads all frames up to it, once. */
  async hasUnlistedCut(index: number, other: number): Promise<boolean> {
    if (this.clip.cuts) return false;
    const [start, end] = [index, other].map((at) => Math.floor(at / this.sequence.fields));
    const between = { from: Math.min(start, end) + 1, to: Math.max(start, end) + 1 };
    for (let stretch = Math.floor(start / STRETCH); ; stretch += Math.sign(end - start)) {
      if ((await this.cutsIn(stretch)).some((cut) => contains(between, cut))) return true;
      if (stretch === Math.floor(end / STRETCH)) return false;
    }
  }

  private cutsIn(stretch: number): Promise<number[]> {
    const range = withinClip(
      { from: stretch * STRETCH, to: (stretch + 1) * STRETCH },
      this.clip.footage.frameCount,
    );
    const cuts = this.foundCuts.get(stretch) ?? findCuts(this.clip, range, { signal: this.sequence.signal });
    this.foundCuts.set(stretch, cuts);
    return cuts;
  }

  private async itemAt<Item>(
    track: { read(range: FrameRange, signal: AbortSignal): AsyncIterable<Item> },
    index: number,
    keep: (item: Item) => Item,
  ): Promise<Item> {
    const items: Item[] = [];
    for await (const item of track.read({ from: index, to: index + 1 }, this.sequence.signal))
      items.push(keep(item));
    return items[0];
  }
}

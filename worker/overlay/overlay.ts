import { indicesOf, widened, type FrameRange } from '../../common/frames';
import { intersection, NO_RUNS, type Runs } from '../../common/masks/runs';
import { clamp } from '../../common/numbers';
import { Recent } from '../../common/recent';
import type { Footage } from '../picture/footage';
import type { Frame } from '../picture/frame';
import type { ThreadPool } from '../threads/pool';
import { Cropper, type Crop } from './crop';
import { LASTING } from './lasting-edges';
import { findLettering, showsFaintly, type Lettering } from './lettering';
import { presenceOf, unblend } from './matte';
import type { Bitmap } from '../picture/raster';
import { sampleFrames } from './samples';
import { shows } from './solid';
import { findStanding, type Standing } from './tasks';

/** Where and when the user says that an overlay stands. */
export interface Region {
  area: Runs;
  frames: FrameRange;
}

/** The most samples, and the pixels that they may have together. */
const [MOST_SAMPLES, SAMPLE_PIXELS] = [32, 8e6];
/** Lettering fades over this many frames, or fewer. */
const FADE = 4;
const REMEMBERED_FRAMES = 4096;

/**
 * The overlay in one region. What stands throughout is learnt once, from frames spread over the region's whole range;
 * lettering is found in each frame, from those beside it. So a frame's result is the same for any range.
 */
export class Overlay {
  /** Whether any frame that was looked at had something to take off. */
  isSeen = false;
  private readonly cropper: Cropper;
  private readonly frames: FrameRange;
  private readonly known = new Recent<number, Runs>(REMEMBERED_FRAMES);
  private learning?: { standing: Promise<Standing>; signal: AbortSignal };

  constructor(
    private readonly source: Footage,
    readonly region: Region,
    private readonly pool: ThreadPool,
  ) {
    this.cropper = new Cropper(pool.heap, source.layout, region.area);
    this.frames = { from: region.frames.from, to: Math.min(region.frames.to, source.frameCount) };
  }

  /** Takes what is translucent off the `allowed` pixels of a frame, in place. Returns those that it changed. */
  async unblend(frame: Frame, allowed: Runs, signal: AbortSignal): Promise<Runs> {
    const { matte } = await this.standing(signal);
    if (!matte) return NO_RUNS;
    const crop = this.cropper.read(frame);
    const share = presenceOf(matte, crop);
    if (share === 0) return NO_RUNS;
    this.isSeen = true;
    const veiled = intersection(this.cropper.runsOf(matte.veiled), allowed);
    this.cropper.write(frame, unblend(matte, crop, share, this.cropper), veiled);
    return veiled;
  }

  /** What `opaque` gave for a frame, if that is still remembered. */
  knownOpaque(frame: number): Runs | undefined {
    return this.known.get(frame);
  }

  /** The pixels that the overlay hides in each frame, from `first` on. */
  async *opaque(footage: Footage, first: number, signal: AbortSignal): AsyncGenerator<Runs> {
    let from = first;
    for (let known; from < this.frames.to && (known = this.known.get(from)); from++) yield known;
    if (from === this.frames.to) return;

    const { cropper } = this;
    const { matte, solid } = await this.standing(signal);
    const crops = new Map<number, Crop>();
    const cropAt = (index: number): Crop => crops.get(index) as Crop;
    const found = new Map<number, Lettering | undefined>();
    const letteringAt = (index: number): Lettering | undefined => {
      const around = this.around(index, LASTING - 1);
      if (!found.has(index))
        found.set(
          index,
          findLettering({ crops: Array.from(indicesOf(around), cropAt), own: index - around.from }, cropper),
        );
      return found.get(index);
    };

    const reach = LASTING - 1 + FADE;
    let read = this.around(from, reach).from;
    for await (const frame of footage.read({ from: read, to: this.frames.to }, signal)) {
      const crop = cropper.read(frame);
      crops.set(read++, matte ? unblend(matte, crop, presenceOf(matte, crop), cropper) : crop);
      for (; from < this.frames.to && this.around(from, reach).to <= read; from++) {
        const covered = letteringAt(from)?.covered.slice() ?? new Uint8Array(crop.luma.length);
        const add = (more: Bitmap): void => more.forEach((bit, at) => (covered[at] |= bit));
        for (const index of indicesOf(this.around(from, FADE))) {
          const other = letteringAt(index);
          if (other && showsFaintly(other, cropAt(from).luma, covered)) add(other.covered);
        }
        if (solid && shows(solid, cropAt(from))) add(solid.covered);
        crops.delete(from - reach);
        found.delete(from - FADE);
        const runs = cropper.runsOf(covered);
        this.known.set(from, runs);
        this.isSeen ||= runs.length > 0;
        yield runs;
      }
    }
  }

  /** Whether anything is found: standing, or in one of a few frames from `frame` on and spread over the range. */
  async isFound(frame: number, signal: AbortSignal): Promise<boolean> {
    const { matte, solid } = await this.standing(signal);
    if (matte || solid) return true;
    const { from, to } = this.frames;
    for (const at of [
      clamp(frame, from, to - 1),
      ...[0.2, 0.5, 0.8].map((share) => Math.floor(from + share * (to - from))),
    ]) {
      for await (const runs of this.opaque(this.source, at, signal)) {
        if (runs.length > 0) return true;
        break;
      }
    }
    return false;
  }

  private around(index: number, reach: number): FrameRange {
    const { from, to } = widened({ from: index, to: index + 1 }, reach);
    return { from: Math.max(from, this.frames.from), to: Math.min(to, this.frames.to) };
  }

  /** If the call that began the learning is cancelled, the next one that waits for it begins again. */
  private async standing(signal: AbortSignal): Promise<Standing> {
    const learning = (this.learning ??= { standing: this.learn(signal), signal });
    try {
      return await learning.standing;
    } catch (error) {
      if (this.learning === learning) this.learning = undefined;
      if (signal.aborted || !learning.signal.aborted) throw error;
      return this.standing(signal);
    }
  }

  private async learn(signal: AbortSignal): Promise<Standing> {
    const { source, cropper, region } = this;
    const count = clamp(Math.floor(SAMPLE_PIXELS / cropper.inside.length), 6, MOST_SAMPLES);
    const samples = await sampleFrames(source, this.frames, count, (frame) => cropper.read(frame), signal);
    return this.pool.run(findStanding, { layout: source.layout, area: region.area, samples });
  }
}

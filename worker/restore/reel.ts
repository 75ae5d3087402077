import type { PixelLayout } from '../../common/clip';
import type { Runs } from '../../common/masks/runs';
import type { Address } from '../kernels/simd/address';
import type { Heap } from '../kernels/simd/heap';
import type { Frame } from '../picture/frame';
import { storedFrame, storePicture } from '../picture/record';

/** A frame in the heap, with whatever has been worked out about it. All of it is freed together. */
export class HeldFrame {
  readonly picture: Address;
  private readonly blocks: Address[];
  private readonly facts = new Map<string, Promise<unknown>>();

  constructor(
    private readonly heap: Heap,
    private readonly layout: PixelLayout,
    frame: Frame,
    readonly index: number,
    readonly damage: Runs,
  ) {
    this.picture = storePicture(heap, frame, layout);
    this.blocks = [this.picture];
  }

  /** Samples under the damage may hold anything. */
  get pixels(): Frame {
    return storedFrame(this.heap, this.picture, this.layout);
  }

  allocate(bytes: number): Address {
    const block = this.heap.allocate(bytes);
    this.blocks.push(block);
    return block;
  }

  /** Does `work` the first time that `name` is asked for. */
  once<Fact>(name: string, work: () => Promise<Fact>): Promise<Fact> {
    if (!this.facts.has(name)) this.facts.set(name, work());
    return this.facts.get(name) as Promise<Fact>;
  }

  async settled(): Promise<void> {
    await Promise.allSettled(this.facts.values());
  }

  free(): void {
    for (const block of this.blocks) this.heap.free(block);
  }
}

/** The stretch of a clip that is in memory. Frames join at its end and leave at its start. */
export class Reel {
  private readonly held: HeldFrame[] = [];

  constructor(
    private readonly heap: Heap,
    private readonly layout: PixelLayout,
    private start: number,
  ) {}

  get end(): number {
    return this.start + this.held.length;
  }

  append(frame: Frame, damage: Runs): void {
    this.held.push(new HeldFrame(this.heap, this.layout, frame, this.end, damage));
  }

  at(index: number): HeldFrame {
    return this.held[index - this.start];
  }

  /** Waits for threads that are still at work on the frames. */
  async dropBefore(index: number): Promise<void> {
    const dropped = this.held.splice(0, Math.max(0, index - this.start));
    this.start += dropped.length;
    await Promise.all(dropped.map((frame) => frame.settled()));
    for (const frame of dropped) frame.free();
  }
}

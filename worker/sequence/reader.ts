import { Failure } from '../../common/failure';
import type { FrameRange } from '../../common/frames';

/** Reading past this many items takes about as long as starting to read somewhere else. */
const NEAR = 48;
/** One for a search, and one for the repair behind it when the budget cannot hold all between them. */
const MOST_STREAMS = 2;

interface Stream<Item> {
  position: number;
  items: AsyncIterator<Item>;
}

export interface Reader {
  /**
   * Reads until `find` gives something for `index`, and returns it before any other item is kept.
   * A new stream starts at `start`.
   */
  reach<Found>(index: number, start: number, find: () => Found | undefined): Promise<Found>;
  close(): Promise<void>;
}

/** For items that can be made in any order. */
export const randomReader = <Item>(
  make: (index: number) => Promise<Item>,
  keep: (index: number, item: Item) => void,
): Reader => ({
  async reach<Found>(index: number, _: number, find: () => Found | undefined) {
    const held = find();
    if (held) return held;
    keep(index, await make(index));
    return find() as Found;
  },
  close: () => Promise.resolve(),
});

/** Gives any item of a track that can only be read forwards, by keeping its streams open. */
export class SeekingReader<Item> implements Reader {
  /** The one used last comes last. */
  private streams: Stream<Item>[] = [];
  private latest: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly open: (range: FrameRange) => AsyncIterable<Item>,
    private readonly length: number,
    /** Takes each item that passes. */
    private readonly keep: (index: number, item: Item) => void,
  ) {}

  reach<Found>(index: number, start: number, find: () => Found | undefined): Promise<Found> {
    const reading = this.latest.then(async () => {
      const held = find();
      if (held) return held;
      const stream = await this.streamBefore(index, start);
      while (stream.position <= index) {
        const item = await stream.items.next();
        if (item.done)
          throw new Failure(
            'unreadable',
            `The clip ends at frame ${stream.position}, before its stated length.`,
          );
        this.keep(stream.position++, item.value);
      }
      return find() as Found;
    });
    // Once a read has failed, all later ones fail for the same reason.
    this.latest = reading;
    return reading;
  }

  async close(): Promise<void> {
    await this.latest.catch(() => undefined);
    await Promise.allSettled(this.streams.splice(0).map(({ items }) => items.return?.()));
  }

  private async streamBefore(index: number, start: number): Promise<Stream<Item>> {
    const [nearest] = this.streams
      .filter(({ position }) => position <= index && position >= start - NEAR)
      .sort((a, b) => b.position - a.position);
    const stream = nearest ?? {
      position: start,
      items: this.open({ from: start, to: this.length })[Symbol.asyncIterator](),
    };
    this.streams = [...this.streams.filter((other) => other !== stream), stream];
    if (this.streams.length > MOST_STREAMS) await this.streams.shift()?.items.return?.();
    return stream;
  }
}

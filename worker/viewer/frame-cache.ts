import { totalmem } from 'node:os';
import type { PixelLayout } from '../../common/clip';
import type { FrameRange } from '../../common/frames';
import type { Source } from '../media';
import type { Footage } from '../picture/footage';
import { frameBytes, type Frame } from '../picture/frame';
import { Cursor } from './cursor';
import { Recent } from '../../common/recent';

const MEGABYTE = 2 ** 20;

/** Room for 160 frames, which holds the neighbours that a repair draws on, as far as memory allows. */
function capacityFor(layout: PixelLayout): number {
  const size = frameBytes(layout);
  const bytes = Math.min(Math.max(160 * size, 128 * MEGABYTE), 1024 * MEGABYTE, totalmem() / 8);
  return Math.min(1024, Math.max(4, Math.floor(bytes / size)));
}

/** One for the playhead, one for the frames behind it, and one for a repair. */
const CURSORS = 3;
/** Decoding this many frames takes about as long as starting ffmpeg. */
const NEAR = 16;
/** A seek also keeps this many of the frames that it decodes on the way. */
const KEPT_ON_THE_WAY = 6;
/** The frames held ready in the direction of travel. Going back takes a new decoder, so it needs more. */
const READY = { ahead: 12, behind: 40 };
/** Reading ahead waits this long after a jump, in case another follows. */
const SETTLE_MS = 120;

/** A clip's frames, from memory where possible and else from decoders that stay warm. */
export class FrameCache implements Footage {
  readonly layout: PixelLayout;
  readonly frameCount: number;
  private readonly frames: Recent<number, Frame>;
  /** Frames that readers hold. Any other that leaves the cache is the spare, to be filled again. */
  private readonly lent: Frame[] = [];
  private spare: Frame | undefined;
  /** The one used last comes last. */
  private cursors: Cursor[] = [];
  private playhead = 0;
  private settling: NodeJS.Timeout | undefined;

  constructor(
    private readonly source: Source,
    capacity = capacityFor(source.layout),
  ) {
    this.layout = source.layout;
    this.frameCount = source.frameCount;
    this.frames = new Recent(capacity, (frame) => {
      if (!this.lent.includes(frame)) this.spare = frame;
    });
  }

  /** The frame under the playhead, to be used at once. Those likely to be wanted next are decoded meanwhile. */
  async show(index: number, signal: AbortSignal): Promise<Frame> {
    const step = index - this.playhead;
    this.playhead = index;
    clearTimeout(this.settling);
    const frame = await this.get(index, signal);
    if (this.playhead !== index) return frame;
    clearTimeout(this.settling);
    if (step > 0 && step <= NEAR) this.readAhead(index);
    else if (step < 0 && step >= -NEAR) this.readBehind(index);
    else {
      this.settling = setTimeout(() => {
        this.readAhead(index);
        this.readBehind(index);
      }, SETTLE_MS);
    }
    return frame;
  }

  async *read({ from, to }: FrameRange, signal: AbortSignal): AsyncGenerator<Frame> {
    for (let index = from; index < to; index++) {
      const frame = await this.get(index, signal);
      this.lent.push(frame);
      try {
        yield frame;
      } finally {
        this.lent.splice(this.lent.indexOf(frame), 1);
      }
    }
  }

  /** Gives back the memory, and the decoders that nobody waits for. */
  release(): void {
    clearTimeout(this.settling);
    for (const cursor of this.cursors) if (!cursor.awaited) cursor.close();
    this.frames.clear();
  }

  private async get(index: number, signal: AbortSignal): Promise<Frame> {
    signal.throwIfAborted();
    const cached = this.frames.get(index);
    if (cached) return cached;
    const from = Math.max(this.source.keyFrameFor(index), index - this.share(KEPT_ON_THE_WAY));
    return (this.cursorNear(index) ?? this.startCursor(from)).reach(index, signal);
  }

  private readAhead(index: number): void {
    const last = Math.min(this.frameCount - 1, index + this.share(READY.ahead));
    let missing = index + 1;
    while (missing <= last && this.frames.get(missing)) missing++;
    if (missing <= last) (this.cursorNear(missing) ?? this.startCursor(missing)).runAhead(last);
  }

  private readBehind(index: number): void {
    const reach = this.share(READY.behind);
    const first = Math.max(0, index - reach);
    let missing = index - 1;
    while (missing >= first && this.frames.get(missing)) missing--;
    if (missing < first) return;
    const from = Math.max(0, missing - reach);
    const coming = this.cursors.find(
      ({ closed, position }) => !closed && position >= from && position <= missing,
    );
    (coming ?? this.startCursor(from, true)).runAhead(missing);
  }

  /** Large frames leave room for fewer, and reading ahead must not push out what it has just read. */
  private share(frames: number): number {
    return Math.min(frames, Math.floor(this.frames.capacity / 4));
  }

  /** A decoder that gets to `index` sooner than a new one would. */
  private cursorNear(index: number): Cursor | undefined {
    const earliest = Math.max(this.source.keyFrameFor(index) - NEAR, index - 8 * NEAR);
    const [nearest] = this.cursors
      .filter(({ closed, position }) => !closed && position <= index)
      .filter((cursor) => cursor.position >= earliest || cursor.headsFor(index))
      .sort((a, b) => b.position - a.position);
    if (nearest) this.cursors = [...this.cursors.filter((cursor) => cursor !== nearest), nearest];
    return nearest;
  }

  private startCursor(from: number, background = false): Cursor {
    const open = this.cursors.filter(({ closed }) => !closed);
    let surplus = open.length + 1 - CURSORS;
    for (const cursor of open.filter(({ awaited }) => !awaited)) {
      // Work that the playhead has left behind only takes time from the new decoder.
      const abandoned = cursor.busy && Math.abs(cursor.position - this.playhead) > 2 * READY.behind + 1;
      if (!abandoned && surplus <= 0) continue;
      cursor.close();
      surplus--;
    }
    const cursor = new Cursor(this.source, from, (index, frame) => this.keep(index, frame), background);
    this.cursors = [...open, cursor];
    return cursor;
  }

  private keep(index: number, decoded: Frame): Frame {
    const known = this.frames.get(index);
    if (known) return known;
    const frame = this.spare ?? new Uint8Array(decoded.length);
    this.spare = undefined;
    frame.set(decoded);
    this.frames.set(index, frame);
    return frame;
  }
}

import { reportOf } from '../../common/failure';
import type { FrameRange } from '../../common/frames';
import type { Repair } from '../../common/pictures';
import type { CallOptions } from '../../common/rpc/contract';

export interface RepairEntry {
  repair?: Repair;
  failure?: string;
  /** A stale repair stays on screen until its successor comes, so that an edit does not make the others blink. */
  stale: boolean;
}

const CACHE_BYTES = 160e6;

const bytesOf = (entry?: RepairEntry): number =>
  entry?.repair?.pieces.reduce((sum, { rgba }) => sum + rgba.length, 0) ?? 0;

/** Keeps the repairs of the frames around the playhead, and asks for those that are missing or stale. */
export class RepairCache {
  private readonly entries = new Map<number, RepairEntry>();
  private bytes = 0;
  private wanted: number[] = [];
  private flight: { range: FrameRange; controller: AbortController } | null = null;

  constructor(
    private readonly load: (range: FrameRange, options: CallOptions<Repair>) => Promise<void>,
    private readonly onChange: () => void,
  ) {}

  get(frame: number): RepairEntry | undefined {
    return this.entries.get(frame);
  }

  isSettled(frame: number): boolean {
    return this.get(frame)?.stale === false;
  }

  /** In order of need. Frames that follow one another are asked for together, since they share their work. */
  want(frames: number[]): void {
    this.wanted = frames;
    const missing = frames.filter((frame) => !this.isSettled(frame));
    const [from] = missing;
    if (from === undefined || (this.flight && this.flight.range.from <= from && from < this.flight.range.to))
      return;
    let to = from + 1;
    while (missing.includes(to)) to++;
    this.stop();
    void this.fetch({ from, to });
  }

  invalidate(isAffected: (frame: number) => boolean): void {
    this.stop();
    for (const [frame, entry] of this.entries) entry.stale ||= isAffected(frame);
  }

  /** A failure may pass: has the frame asked for again, if it failed. */
  retry(frame: number): void {
    const entry = this.get(frame);
    if (entry?.failure) entry.stale = true;
  }

  stop(): void {
    this.flight?.controller.abort();
    this.flight = null;
  }

  private async fetch(range: FrameRange): Promise<void> {
    const controller = new AbortController();
    const flight = (this.flight = { range: { ...range }, controller });
    const onUpdate = (repair: Repair): void => {
      this.keep(repair.frame, { repair, stale: false });
      flight.range.from = repair.frame;
      this.onChange();
    };
    const failure = await this.load(range, { signal: controller.signal, onUpdate }).then(
      () => undefined,
      (error) => reportOf(error).message,
    );
    if (controller.signal.aborted) return;
    this.flight = null;
    // The frame at which it failed takes the blame; those after it get another try.
    const unanswered = this.isSettled(flight.range.from) ? flight.range.from + 1 : flight.range.from;
    if (unanswered < range.to) this.keep(unanswered, { failure, stale: false });
    this.onChange();
  }

  private keep(frame: number, entry: RepairEntry): void {
    this.drop(frame);
    for (const oldest of this.entries.keys()) {
      if (this.bytes <= CACHE_BYTES) break;
      if (!this.wanted.includes(oldest)) this.drop(oldest);
    }
    this.entries.set(frame, entry);
    this.bytes += bytesOf(entry);
  }

  private drop(frame: number): void {
    this.bytes -= bytesOf(this.get(frame));
    this.entries.delete(frame);
  }
}

/** A place where a stream's clock goes back, or far ahead. */
export interface Jump {
  /** The times on either side, in seconds. */
  from: number;
  to: number;
  /** Where the packets on either side start, in bytes. */
  before: number;
  after: number;
  /** The number of the packet after, and whether it is a key frame. */
  packet: number;
  key: boolean;
}

/** ffmpeg, too, takes a longer step in an MPEG stream for a new clock, and a shorter one for a pause. */
export const LONGEST_PAUSE = 10;

/** Where and when a stream's packets lie, gathered as they go by. */
export class Extent {
  start?: number;
  end = -Infinity;
  firstPosition?: number;
  longestPacket = 0;
  readonly jumps: Jump[] = [];
  private time = NaN;
  private position = 0;
  private count = 0;

  /** A time or a position that the packet lacks is NaN. */
  add(time: number, duration: number, position: number, key: boolean): void {
    const before = this.position;
    if (!Number.isNaN(position)) this.firstPosition ??= this.position = position;
    if (position > before) this.position = position;
    if (time < this.time || time > this.time + LONGEST_PAUSE) {
      this.jumps.push({ from: this.time, to: time, before, after: this.position, packet: this.count, key });
    }
    this.count++;
    this.longestPacket = Math.max(this.longestPacket, duration);
    if (Number.isNaN(time)) return;
    this.time = time;
    this.start ??= time;
    this.end = Math.max(this.end, time + duration);
  }
}

import { MAX_REACH } from '../../common/limits';
import { NO_RUNS, type Runs } from '../../common/masks/runs';
import type { MaskTrack } from '../picture/footage';
import { SeekingReader } from './reader';

/** A stream starts this far before the picture asked for, whose neighbours are wanted next. */
const LEAD = 16;

/** The damage of any picture, from a track that is read forwards. It keeps what lies within reach of the latest. */
export class MaskWindow {
  private readonly held = new Map<number, Runs>();
  private readonly reader: SeekingReader<Runs>;

  constructor(
    masks: MaskTrack,
    private readonly length: number,
    signal: AbortSignal,
  ) {
    this.reader = new SeekingReader(
      (range) => masks.read(range, signal),
      length,
      (index, damage) => {
        this.held.set(index, damage);
        this.held.delete(index - 3 * MAX_REACH);
      },
    );
  }

  /** There is no damage beyond the ends of the clip. */
  async at(index: number): Promise<Runs> {
    if (index < 0 || index >= this.length) return NO_RUNS;
    const find = (): Runs | undefined => this.held.get(index);
    return find() ?? this.reader.reach(index, Math.max(0, index - LEAD), find);
  }

  close(): Promise<void> {
    return this.reader.close();
  }
}

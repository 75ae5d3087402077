import type { FrameRange } from '../../common/frames';
import { fieldBytes, type Field } from '../motion/field';
import type { Reel } from '../restore/reel';
import { findSpecks, type Speck } from './dust/specks';
import type { Witness } from './dust/witness';
import { flowGrid } from './flow';
import { linkFrames, type Link } from './link';
import { pyramidOf } from './pyramids';
import { overFrames, type Bench } from './stream';

/** All that is measured in one frame. It holds no pixels, so many can be kept. */
export interface Observation {
  /** How the frame leads to the next. */
  link: Link['kind'];
  specks: Speck[];
}

/** No witness is farther away. */
const REACH = 3;

class Observer {
  constructor(
    private readonly bench: Bench,
    private readonly reel: Reel,
  ) {}

  async observe(index: number, wantsSpecks: boolean): Promise<Observation> {
    const [link, specks] = await Promise.all([
      this.linkAfter(index),
      wantsSpecks ? this.specksIn(index) : [],
    ]);
    return { link: link?.kind ?? 'cut', specks };
  }

  private async linkAfter(index: number): Promise<Link | undefined> {
    const { footage, pool } = this.bench;
    if (index < 0 || index + 1 >= footage.frameCount) return undefined;
    const frame = this.reel.at(index);
    return frame.once('link', async () => {
      const [from, to] = await Promise.all(
        [frame, this.reel.at(index + 1)].map((each) => pyramidOf(this.bench, each)),
      );
      const grid = flowGrid(footage.layout);
      const field = (): Field => ({ ...grid, address: frame.allocate(fieldBytes(grid)) });
      return pool.run(linkFrames, { from, to, size: footage.layout, forward: field(), backward: field() });
    });
  }

  /** The nearest two frames of the shot in one direction, leaving out repeats. */
  private async witnesses(index: number, direction: number): Promise<Witness[]> {
    const witnesses: Witness[] = [];
    const path: Field[] = [];
    for (let at = index; path.length < REACH && witnesses.length < 2; at += direction) {
      const link = await this.linkAfter(direction > 0 ? at : at - 1);
      if (!link || link.kind === 'cut') break;
      path.push(direction > 0 ? link.forward : link.backward);
      if (link.kind === 'moves')
        witnesses.push({
          pyramid: await pyramidOf(this.bench, this.reel.at(at + direction)),
          path: [...path],
        });
    }
    return witnesses;
  }

  private async specksIn(index: number): Promise<Speck[]> {
    const { footage, pool } = this.bench;
    const [frame, before, after] = await Promise.all([
      pyramidOf(this.bench, this.reel.at(index)),
      this.witnesses(index, -1),
      this.witnesses(index, 1),
    ]);
    return pool.run(findSpecks, { frame, size: footage.layout, before, after });
  }
}

/** Observes each frame of a range. Specks take the longest, so they are sought only in the frames `dusted`. */
export function observe(
  bench: Bench,
  range: FrameRange,
  dusted: FrameRange | undefined,
  signal: AbortSignal,
): AsyncIterable<Observation> {
  return overFrames(bench, { range, reach: REACH, signal }, (index, reel) =>
    new Observer(bench, reel).observe(
      index,
      dusted !== undefined && dusted.from <= index && index < dusted.to,
    ),
  );
}

import type { FrameRange } from '../../common/frames';
import { unionOf } from '../../common/masks/rasterise';
import { flowBytes, type Flow } from '../motion/flow';
import type { Pyramid } from '../motion/pyramid';
import type { Reel } from '../restore/reel';
import { findBlots, findSpecks, type Speck, type SpeckOrder } from './dust/specks';
import type { Witness } from './dust/witness';
import { findFeatures, type Features } from './features';
import { flowGrid, motionOf, type Motion } from './flow';
import { linkFrames, type Link } from './link';
import { pyramidOf } from './pyramids';
import { isGlaring, runsAlong } from './scratches/lines';
import { overFrames, type Bench } from './stream';

/** All that is measured in one frame. It holds no pixels, so many can be kept. */
export interface Observation extends Features {
  /** How the frame leads to the next. */
  link: Link['kind'];
  motion: Motion;
  specks: Speck[];
}

/** Damage misleads motion. So a rough pass finds the worst of it, and the fine pass matches frames without it. */
type Pass = 'rough' | 'fine';

/** How many frames away each pass may go for a witness. */
const REACH = { rough: 2, fine: 3 };
const WITNESSES_A_SIDE = 2;

class Observer {
  constructor(
    private readonly bench: Bench,
    private readonly reel: Reel,
  ) {}

  async observe(index: number, wantsSpecks: boolean): Promise<Observation> {
    const link = await this.linkAfter(index, 'fine');
    const specks = wantsSpecks
      ? await this.bench.pool.run(findSpecks, await this.withWitnesses(index, 'fine'))
      : [];
    const motion = link ? motionOf(this.bench.pool.heap, link.forward) : this.stillness();
    return { link: link?.kind ?? 'cut', motion, specks, ...(await this.features(index)) };
  }

  private stillness(): Motion {
    const grid = flowGrid(this.bench.footage.layout);
    return { ...grid, vectors: new Float32Array(2 * grid.columns * grid.rows) };
  }

  private features(index: number): Promise<Features> {
    return this.reel
      .at(index)
      .once('features', async () => this.bench.pool.run(findFeatures, await this.pyramid(index, 'rough')));
  }

  private async pyramid(index: number, pass: Pass): Promise<Pyramid> {
    const frame = this.reel.at(index);
    if (pass === 'rough') return pyramidOf(this.bench, frame);
    const blots = await frame.once('blots', async () =>
      this.bench.pool.run(findBlots, await this.withWitnesses(index, 'rough')),
    );
    const scratches = (await this.features(index)).lines
      .filter(isGlaring)
      .map((line) => runsAlong({ ...line, width: line.width + 2 }, this.bench.footage.layout));
    return pyramidOf(this.bench, frame, unionOf([...blots, ...scratches]));
  }

  private async linkAfter(index: number, pass: Pass): Promise<Link | undefined> {
    const { footage, pool } = this.bench;
    if (index < 0 || index + 1 >= footage.frameCount) return undefined;
    const frame = this.reel.at(index);
    return frame.once(`${pass} link`, async () => {
      const [from, to] = [await this.pyramid(index, pass), await this.pyramid(index + 1, pass)];
      const grid = flowGrid(footage.layout, pass === 'rough' ? 1 : 0);
      const flow = (): Flow => ({ ...grid, address: frame.allocate(flowBytes(grid)) });
      return pool.run(linkFrames, { from, to, size: footage.layout, forward: flow(), backward: flow() });
    });
  }

  /** The nearest frames of the shot in one direction. Repeats are left out, unless the picture never changes. */
  private async witnesses(index: number, direction: number, pass: Pass): Promise<Witness[]> {
    const [witnesses, repeats]: Witness[][] = [[], []];
    let path: Flow[] = [];
    for (let at = index; path.length < REACH[pass] && witnesses.length < WITNESSES_A_SIDE; at += direction) {
      const link = await this.linkAfter(direction > 0 ? at : at - 1, pass);
      if (!link || link.kind === 'cut') return witnesses;
      path = [...path, direction > 0 ? link.forward : link.backward];
      (link.kind === 'moves' ? witnesses : repeats).push({
        pyramid: await this.pyramid(at + direction, 'rough'),
        path,
      });
    }
    return witnesses.length > 0 ? witnesses : repeats.slice(-WITNESSES_A_SIDE);
  }

  private async withWitnesses(index: number, pass: Pass): Promise<SpeckOrder> {
    return {
      frame: await this.pyramid(index, 'rough'),
      size: this.bench.footage.layout,
      before: await this.witnesses(index, -1, pass),
      after: await this.witnesses(index, 1, pass),
    };
  }
}

/** Observes each frame of a range. Specks take the longest, so they are sought only in the frames `dusted`. */
export function observe(
  bench: Bench,
  range: FrameRange,
  dusted: FrameRange | undefined,
  signal: AbortSignal,
): AsyncIterable<Observation> {
  return overFrames(bench, { range, reach: REACH.rough + REACH.fine, signal }, (index, reel) =>
    new Observer(bench, reel).observe(
      index,
      dusted !== undefined && dusted.from <= index && index < dusted.to,
    ),
  );
}

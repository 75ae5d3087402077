import type { PixelLayout } from '../../../common/clip';
import { Failure } from '../../../common/failure';
import type { FrameRange } from '../../../common/frames';
import type { Size } from '../../../common/geometry';
import { createFlow, flowBytes, vectorsOf, type Flow } from '../../motion/flow';
import { pyramidBytes } from '../../motion/pyramid';
import type { ThreadPool } from '../../threads/pool';
import { linkFrames, linkGrid } from '../link';
import { isLost, isScattered } from '../loss';
import type { HeldFrame, Reel } from '../reel';
import type { Step } from './references';
import { prepareStill, type Still } from './still';

/** A frame to repair, and the frames before and after it that it may borrow from. */
export interface Neighbourhood {
  size: Size;
  target: Still;
  sides: Step[][];
}

/** Works out, once each, the stills and the motion that a frame's repair walks along. */
export class Surveyor {
  constructor(
    private readonly pool: ThreadPool,
    private readonly layout: PixelLayout,
  ) {}

  async neighbourhoodOf(
    index: number,
    needs: FrameRange,
    reel: Reel,
    signal: AbortSignal,
  ): Promise<Neighbourhood> {
    const target = reel.at(index);
    const usable = (count: number, direction: number): HeldFrame[] =>
      Array.from({ length: count }, (_, i) => reel.at(index + direction * (i + 1))).filter((frame) =>
        this.canLend(frame),
      );
    const sides = [usable(index - needs.from, -1), usable(needs.to - 1 - index, 1)];
    const firstSteps = isLost(target.damage, this.layout)
      ? await this.bridge(target, sides)
      : sides.map((side) => side[0] && this.link(target, side[0]));
    const steps = await Promise.all(
      sides.map((side, i) => this.stepsAlong(side, firstSteps[i], index, signal)),
    );
    return { size: this.layout, target: await this.still(target), sides: steps };
  }

  /** Other frames are stepped over. */
  private canLend({ damage }: HeldFrame): boolean {
    return !isLost(damage, this.layout) && !isScattered(damage, this.layout);
  }

  private still(frame: HeldFrame): Promise<Still> {
    return frame.once('still', async () => {
      const still = { picture: frame.picture, pyramid: frame.allocate(pyramidBytes(this.layout)) };
      await this.pool.run(prepareStill, { still, layout: this.layout, damage: frame.damage });
      return still;
    });
  }

  private newFlow(owner: HeldFrame): Flow {
    const grid = linkGrid(this.layout);
    return createFlow(this.pool.heap, grid, owner.allocate(flowBytes(grid)));
  }

  /** The motion from one frame to another, or nothing across a cut. */
  private link(from: HeldFrame, to: HeldFrame): Promise<Flow | undefined> {
    return from.once(`link to ${to.index}`, () => this.match(from, to, this.newFlow(from)));
  }

  private async match(from: HeldFrame, to: HeldFrame, flow: Flow, lever = 0): Promise<Flow | undefined> {
    const [a, b] = await Promise.all([this.still(from), this.still(to)]);
    const pair = { from: a.pyramid, to: b.pyramid, lever };
    return (await this.pool.run(linkFrames, { pair, size: this.layout, flow })) ? flow : undefined;
  }

  /** Motion out of a lost frame: steady between the frames on its two sides, or none, to the nearer, if they do not match. */
  private async bridge(lost: HeldFrame, sides: HeldFrame[][]): Promise<(Flow | undefined)[]> {
    const [back, ahead] = sides.map((side) =>
      side.length > 0 ? Math.abs(side[0].index - lost.index) : Infinity,
    );
    if (Math.min(back, ahead) === Infinity) {
      throw new Failure(
        'bad-mask',
        `The mask covers all of frame ${lost.index} and of every frame near it, so there is nothing to repair it from.`,
      );
    }
    const [backward, forward] = [this.newFlow(lost), this.newFlow(lost)];
    const vectors = (flow: Flow): Float32Array => vectorsOf(this.pool.heap, flow);
    if (back + ahead < Infinity && (await this.match(sides[0][0], sides[1][0], forward, back / ahead))) {
      vectors(backward).set(vectors(forward).map((value) => (-value * back) / ahead));
      return [backward, forward];
    }
    vectors(forward).fill(0);
    return back <= ahead ? [forward, undefined] : [undefined, forward];
  }

  private async stepsAlong(
    side: HeldFrame[],
    first: Promise<Flow | undefined> | Flow | undefined,
    index: number,
    signal: AbortSignal,
  ): Promise<Step[]> {
    const steps: Step[] = [];
    for (const [i, frame] of side.entries()) {
      const flow = await (i === 0 ? first : this.link(side[i - 1], frame));
      if (!flow || signal.aborted) break;
      steps.push({ still: await this.still(frame), flow, distance: Math.abs(frame.index - index) });
    }
    return steps;
  }
}

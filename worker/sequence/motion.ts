import { exposureGrid } from '../motion/compensation';
import { createFlow, flowBytes, flowLevel, wholeGrid, type Flow } from '../motion/flow';
import type { Pair } from '../motion/inverse-search';
import { linkPictures } from '../motion/matching';
import { levelCount, pyramidBytes, type Pyramid } from '../motion/pyramid';
import { isRepeat } from './cadence';
import { isCutBetween } from './cuts';
import { linkBothWays, measureExposure, type CheckedLink, type Exposure, type Link } from './links';
import type { Memo } from './memo';
import { hideOutliers } from './outliers';
import type { Sequence } from './sequence';

/** A picture on the way out from another, with the motion to it from the step before. */
export interface Step extends Link {
  index: number;
}

/** Which pictures to step through. */
export interface Walk {
  direction: number;
  /** The farthest picture that may be reached. */
  last: number;
  most?: number;
  /** 2 keeps to the fields of one parity. */
  stride?: number;
  /** Others are stepped over. */
  canUse?(index: number): Promise<boolean>;
}

/** How far the pictures that tell an outlier may lie. */
const OUTLIER_REACH = 3;

/**
 * The motion between a sequence's pictures, each worked out once. Damage that no mask names misleads motion, so
 * `robust` motion first hides the worst of it, and is always checked both ways.
 */
export class Motion {
  /** How far beyond two pictures the motion between them looks. */
  readonly reach: number;

  constructor(
    private readonly sequence: Sequence,
    private readonly kind: 'plain' | 'robust' = 'plain',
  ) {
    this.reach = kind === 'robust' ? OUTLIER_REACH * sequence.fields : 0;
  }

  /** The same kind of motion, in `Sequence.film`. */
  get film(): Motion {
    return new Motion(this.sequence.film, this.kind);
  }

  link(from: number, to: number): Promise<Link> {
    if (this.kind === 'robust') return this.checkedLink(from, to);
    const memo = this.sequence.memo(from);
    return memo.once(`link to ${to}`, () => this.match(from, to, memo));
  }

  /** With a lever, the flow belongs to a picture between the two: see `Pair`. */
  async match(from: number, to: number, owner: Memo, lever = 0): Promise<Link> {
    const { pool, layout } = this.sequence;
    const pair = { ...(await this.pairOf(from, to)), lever };
    const flow = this.newFlow(owner);
    return { flow, matched: await pool.run(linkPictures, { pair, size: layout, flow }) };
  }

  checkedLink(from: number, to: number): Promise<CheckedLink> {
    return this.bothWays(this.kind, from, to, flowLevel(this.sequence.layout), (a, b) => this.pairOf(a, b));
  }

  exposure(from: number, to: number): Promise<Exposure> {
    const { pool, layout } = this.sequence;
    const memo = this.sequence.memo(from);
    return memo.once(`${this.kind} exposure to ${to}`, async () => {
      const [pair, { flow }] = await Promise.all([this.pairOf(from, to), this.link(from, to)]);
      return pool.run(measureExposure, {
        pair,
        size: layout,
        flow,
        exposure: this.newFlow(memo, exposureGrid(layout)),
      });
    });
  }

  /** The pictures of the shot on one side of `index`, each once: copies are left out, and so is a flash. */
  async walk(index: number, walk: Walk): Promise<Step[]> {
    const { direction, last, most = Infinity, stride = 1 } = walk;
    const steps: Step[] = [];
    let [from, isBridging] = [index, false];
    const step = direction * stride;
    for (let at = index + step; direction * (last - at) >= 0 && steps.length < most; at += step) {
      if (await isCutBetween(this.sequence, at - step, at)) break;
      if (walk.canUse && !(await walk.canUse(at))) isBridging = true;
      else if (await this.isCopy(at, index))
        from = from === at - direction * this.sequence.fields ? at : from;
      else {
        const link = await this.link(from, at);
        // Pictures that show nothing also hide any cut.
        if (!link.matched && isBridging) break;
        if (!link.matched && (await this.matchesBeyond(from, at, step, last))) continue;
        steps.push({ ...link, index: at });
        [from, isBridging] = [at, false];
      }
    }
    return steps;
  }

  newFlow(owner: Memo, grid = wholeGrid(this.sequence.layout, flowLevel(this.sequence.layout))): Flow {
    return createFlow(this.sequence.pool.heap, grid, owner.allocate(flowBytes(grid)));
  }

  private async matchesBeyond(from: number, at: number, step: number, last: number): Promise<boolean> {
    const next = at + step;
    if (step * (last - next) < 0 || (await isCutBetween(this.sequence, at, next))) return false;
    return (await this.link(from, next)).matched;
  }

  /** Whether a picture is the same as one that a walk from `start` has passed. */
  private async isCopy(index: number, start: number): Promise<boolean> {
    const { fields } = this.sequence;
    return (
      Math.abs(index - start) >= fields && isRepeat(this.sequence, index > start ? index : index + fields)
    );
  }

  private async bothWays(
    name: string,
    from: number,
    to: number,
    level: number,
    pairOf: (from: number, to: number) => Promise<Pair>,
  ): Promise<CheckedLink> {
    const { pool, layout } = this.sequence;
    const [first, second] = from < to ? [from, to] : [to, from];
    const memo = this.sequence.memo(first);
    const links = await memo.once(`${name} links with ${second}`, async () => {
      const pair = await pairOf(first, second);
      const flows = [0, 1].map(() => this.newFlow(memo, wholeGrid(layout, level)));
      return pool.run(linkBothWays, { pair, size: layout, flows });
    });
    return links[from < to ? 0 : 1];
  }

  private async pairOf(first: number, second: number, kind = this.kind): Promise<Pair> {
    const [from, to] = await Promise.all(
      [first, second].map(async (at) =>
        kind === 'robust' ? this.withoutOutliers(at) : (await this.sequence.reduced(at)).masked,
      ),
    );
    return { from, to };
  }

  private withoutOutliers(index: number): Promise<Pyramid> {
    const { pool, layout } = this.sequence;
    const memo = this.sequence.memo(index);
    return memo.once('without outliers', async () => {
      const { masked } = await this.sequence.reduced(index);
      const [before, after] = await Promise.all([-1, 1].map((direction) => this.roughStep(index, direction)));
      if (!before || !after) return masked;
      const copy = memo.allocate(pyramidBytes(layout, flowLevel(layout)));
      return pool.run(hideOutliers, { pyramid: masked, neighbours: [before, after], size: layout, copy });
    });
  }

  /** The nearest other frame of the shot, and coarse motion to it. Dirt on film shows in both fields of a frame. */
  private async roughStep(
    index: number,
    direction: number,
  ): Promise<{ pyramid: Pyramid; flow: Flow } | undefined> {
    const { layout, fields } = this.sequence;
    const step = direction * fields;
    const level = Math.min(flowLevel(layout) + 1, levelCount(layout) - 1);
    for (let at = index + step; Math.abs(at - index) <= this.reach; at += step) {
      if (await isCutBetween(this.sequence, at - step, at)) break;
      if (await this.isCopy(at, index)) continue;
      const { flow } = await this.bothWays('rough', at - step, at, level, (a, b) =>
        this.pairOf(a, b, 'plain'),
      );
      return { pyramid: (await this.sequence.reduced(at)).masked, flow };
    }
    return undefined;
  }
}

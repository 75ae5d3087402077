import { forEachSpan, type Runs } from '../../../common/masks/runs';
import { NODE_SPACING, vectorsOf, type Flow } from '../../motion/flow';
import { median, spread } from '../../statistics';
import type { RepairContext } from '../restoration';
import type { Neighbourhood } from './neighbourhood';

/** A hole holds motions of its own if this many nodes lie in it, with nothing known at any node beside them. */
const FEWEST_NODES = 3;
/** The share of a node's pixels that makes it a part of the hole. */
const HIDDEN = 0.6;

/** The nodes of a whole picture's flow in wide holes, and those beside them. */
function nodesIn(hole: Runs, width: number, { level, columns, rows }: Flow): Set<number> {
  const spacing = NODE_SPACING << level;
  const counts = new Uint32Array(columns * rows);
  forEachSpan(hole, width, (y, first, length) => {
    const row = Math.floor(y / spacing) * columns;
    for (let x = first; x < first + length; x++) counts[row + Math.floor(x / spacing)]++;
  });
  const isHidden = (node: number): boolean => counts[node] > HIDDEN * spacing ** 2;
  const deep = [...counts.keys()].filter((node) =>
    [0, 1, -1, columns, -columns].every((to) => isHidden(node + to)),
  );
  const around = [-columns, 0, columns].flatMap((row) => [row - 1, row, row + 1]);
  return new Set(deep.length < FEWEST_NODES ? [] : deep.flatMap((node) => around.map((to) => node + to)));
}

/**
 * In a wide hole, motion that is carried in from the ring is one smooth guess, and smears whoever walks there. The
 * pictures before and after show the hole, so the motion between those two is used, as in frame interpolation.
 */
export async function withBridgedMotion(
  { sequence, motion, pool, damageAt }: RepairContext,
  index: number,
  around: Neighbourhood,
  hole: Runs,
): Promise<Neighbourhood> {
  const [before, after] = around.sides.map((side) => side.at(0));
  if (!before || !after) return around;
  const nodes = nodesIn(hole, around.size.width, after.flow);
  const ends = [index - before.distance, index + after.distance];
  for (const end of nodes.size > 0 ? ends : [])
    for (const node of nodesIn(await damageAt(end), around.size.width, after.flow)) nodes.delete(node);
  if (nodes.size === 0) return around;

  const memo = sequence.memo(index);
  const lever = before.distance / after.distance;
  const bridge = await memo.once('bridge', () => motion.match(ends[0], ends[1], memo, lever));
  if (!bridge.matched) return around;
  const steady = vectorsOf(pool.heap, bridge.flow);
  const known = spread(
    [...Array(steady.length / 2).keys()].filter((node) => !nodes.has(node)),
    400,
  );
  const sides = around.sides.map(([first, ...rest], side) => {
    const flow = motion.newFlow(memo);
    const vectors = vectorsOf(pool.heap, flow);
    vectors.set(vectorsOf(pool.heap, first.flow));
    const factor = side === 0 ? -lever : 1;
    for (const axis of [0, 1]) {
      // The camera's shake is not steady, but the rest of the picture shows it.
      const shake = median(known.map((node) => vectors[2 * node + axis] - factor * steady[2 * node + axis]));
      for (const node of nodes) vectors[2 * node + axis] = factor * steady[2 * node + axis] + shake;
    }
    return [{ ...first, flow }, ...rest];
  });
  return { ...around, sides };
}

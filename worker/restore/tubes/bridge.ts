import { forEachSpan, type Runs } from '../../../common/masks/runs';
import type { Heap } from '../../kernels/simd/heap';
import { NODE_SPACING, vectorsOf, type Flow } from '../../motion/flow';
import type { CheckedLink } from '../../sequence/links';
import { median, spread } from '../../statistics';
import { allDone } from '../../threads/in-order';
import type { RepairContext } from '../restoration';
import type { Neighbourhood } from './neighbourhood';

/** A hole holds motions of its own if this many nodes lie in it, with nothing known at any node beside them. */
const FEWEST_NODES = 3;
/** The share of a node's pixels that makes it a part of the hole. */
const HIDDEN = 0.6;
const SAMPLES = 400;

/** The nodes of a whole picture's flow in wide holes, and those beside them. */
function nodesIn(hole: Runs, width: number, { level, columns }: Flow): Set<number> {
  const spacing = NODE_SPACING << level;
  const counts = new Map<number, number>();
  forEachSpan(hole, width, (y, first, length) => {
    for (let x = first, next: number; x < first + length; x = next) {
      next = Math.min(first + length, spacing * (Math.floor(x / spacing) + 1));
      const node = Math.floor(y / spacing) * columns + Math.floor(x / spacing);
      counts.set(node, (counts.get(node) ?? 0) + next - x);
    }
  });
  const isHidden = (node: number): boolean => (counts.get(node) ?? 0) > HIDDEN * spacing ** 2;
  const deep = [...counts.keys()].filter((node) =>
    [0, 1, -1, columns, -columns].every((to) => isHidden(node + to)),
  );
  const around = [-columns, 0, columns].flatMap((row) => [row - 1, row, row + 1]);
  return new Set(deep.length < FEWEST_NODES ? [] : deep.flatMap((node) => around.map((to) => node + to)));
}

/** The motion that most of a picture has. */
function usualOf(vectors: Float32Array): number[] {
  const nodes = spread([...Array(vectors.length / 2).keys()], SAMPLES);
  return [0, 1].map((axis) => median(nodes.map((node) => vectors[2 * node + axis])));
}

/**
 * The motion from a picture to the next, by forward projection of the `links` between its two neighbours (Baker and
 * others). It lies `share` of the way from the one to the other. Matching those two about its own nodes would let a thin
 * limb slip between them. Where two things land on a node, the one that moves against the picture is in front.
 */
function projected(heap: Heap, links: CheckedLink[], share: number): Float32Array {
  const { columns, rows } = links[0].flow;
  const all = links.map(({ flow }) => vectorsOf(heap, flow));
  const usual = all.map(usualOf);
  const result = all[0].map((_, i) => (1 - share) * usual[0][i % 2]);
  const ranks = new Float32Array(columns * rows).fill(-Infinity);
  all.forEach((vectors, side) => {
    const [along, scale] = side === 0 ? [share, 1 - share] : [1 - share, share - 1];
    for (let node = 0; node < ranks.length; node++) {
      const [dx, dy] = [vectors[2 * node], vectors[2 * node + 1]];
      const column = Math.round((node % columns) + (along * dx) / NODE_SPACING);
      const row = Math.round(Math.floor(node / columns) + (along * dy) / NODE_SPACING);
      if (column < 0 || column >= columns || row < 0 || row >= rows) continue;
      const landing = row * columns + column;
      const rank =
        (links[side].confidence[node] ? 1 : -1) * Math.hypot(dx - usual[side][0], dy - usual[side][1]);
      if (rank <= ranks[landing]) continue;
      ranks[landing] = rank;
      result.set([scale * dx, scale * dy], 2 * landing);
    }
  });
  return result;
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
  const links = await allDone([ends, [ends[1], ends[0]]].map(([from, to]) => motion.checkedLink(from, to)));
  if (!links[0].matched) return around;
  const steady = projected(pool.heap, links, lever / (1 + lever));
  const known = spread(
    [...Array(steady.length / 2).keys()].filter((node) => !nodes.has(node)),
    SAMPLES,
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
  const { columns, level } = after.flow;
  const middleOf = (index: number): number => (index + 0.5) * (NODE_SPACING << level);
  const bridged = Array.from(nodes, (node) => ({
    x: middleOf(node % columns),
    y: middleOf(Math.floor(node / columns)),
  }));
  return { ...around, sides, bridged };
}

import { Failure } from '../../../common/failure';
import type { FrameRange } from '../../../common/frames';
import type { Size } from '../../../common/geometry';
import { growRuns } from '../../../common/masks/grow';
import { offsetAt } from '../../../common/masks/keyframes';
import type { Keyframe, Mask } from '../../../common/masks/mask';
import { rasteriseMask } from '../../../common/masks/rasterise';
import { countPixels } from '../../../common/masks/runs';
import { clamp } from '../../../common/numbers';
import { pyramidBytes } from '../../motion/pyramid';
import { Reel } from '../../restore/reel';
import type { Place } from '../flow';
import { MOST_POINTS } from '../pattern';
import { pyramidOf } from '../pyramids';
import { fill, lumaLayout, type Bench, type Watch } from '../stream';
import { simplify } from './simplify';
import { startTrail, stepTrail, type Trail } from './step';

/** Clips are only read forwards, so they are tracked in stretches whose pyramids take about this much memory. */
const STRETCH_BYTES = 2 ** 28;
const GOLDEN_RATIO = (1 + Math.sqrt(5)) / 2;

/** Pixels all over the mask and just beyond its edge, in no grid that a texture could fall in step with. */
function placesUnder(mask: Mask, frame: number, size: Size): Place[] {
  const runs = growRuns(
    rasteriseMask({ ...mask, frames: { from: frame, to: frame + 1 } }, frame, size),
    1,
    size,
  );
  const area = countPixels(runs);
  if (area === 0)
    throw new Failure(
      'bad-mask',
      `The mask covers nothing in frame ${frame}, so there is nothing to follow.`,
    );
  const count = Math.min(area, MOST_POINTS);
  let [run, passed] = [0, 0];
  return Array.from({ length: count }, (_, i) => {
    const rank = Math.floor(((i + ((i * GOLDEN_RATIO) % 1)) * area) / count);
    for (; rank >= passed + runs[run + 1]; run += 2) passed += runs[run + 1];
    const pixel = runs[run] + rank - passed;
    return { x: pixel % size.width, y: Math.floor(pixel / size.width) };
  });
}

/** Yields how far the places have moved in each frame after `start`, up to `last` or a cut, in either direction. */
async function* follow(
  bench: Bench,
  places: Place[],
  start: number,
  last: number,
  signal: AbortSignal,
): AsyncGenerator<Keyframe> {
  const { footage, pool } = bench;
  const size = footage.layout;
  const direction = Math.sign(last - start);
  const stretch = clamp(Math.floor(STRETCH_BYTES / pyramidBytes(size)), 4, 100);
  let trail: Trail | undefined;
  for (let frame = start; frame !== last;) {
    const end = frame + clamp(last - frame, -stretch, stretch);
    const range = { from: Math.min(frame, end), to: Math.max(frame, end) + 1 };
    const reel = new Reel(pool.heap, lumaLayout(size), range.from);
    try {
      for await (const held of fill(reel, footage, range, signal)) await pyramidOf(bench, reel.at(held - 1));
      for (; frame !== end; frame += direction) {
        signal.throwIfAborted();
        const [from, to] = await Promise.all(
          [frame, frame + direction].map((at) => pyramidOf(bench, reel.at(at))),
        );
        trail ??= await pool.run(startTrail, { frame: from, places });
        trail = await pool.run(stepTrail, { pair: { from, to }, size, trail });
        if (!trail) return;
        yield { frame: frame + direction, ...trail.offset };
      }
    } finally {
      await reel.dropBefore(Infinity);
    }
  }
}

const rounded = ({ frame, dx, dy }: Keyframe): Keyframe => ({
  frame,
  dx: Math.round(dx),
  dy: Math.round(dy),
});

/** Follows the picture under a mask from `frame`, both ways, to the ends of the range or of the shot. */
export async function trackMask(
  bench: Bench,
  mask: Mask,
  frame: number,
  range: FrameRange,
  { signal, onProgress }: Watch,
): Promise<Keyframe[]> {
  if (frame < range.from || frame >= range.to)
    throw new Failure('bad-mask', `Tracking starts in frame ${frame}, which is outside the range to track.`);
  const { layout } = bench.footage;
  const places = placesUnder(mask, frame, layout);
  const origin = { frame, ...offsetAt(mask.keyframes, frame) };
  const paths: Keyframe[][] = [];
  let done = 1;
  for (const last of [range.from, range.to - 1]) {
    const path = [origin];
    for await (const step of follow(bench, places, frame, last, signal)) {
      // What has left the picture stays just outside it.
      const [dx, dy] = [
        clamp(step.dx, -layout.width, layout.width),
        clamp(step.dy, -layout.height, layout.height),
      ];
      path.push({ frame: step.frame, dx: origin.dx + dx, dy: origin.dy + dy });
      done++;
      onProgress?.({ stage: 'tracking', done, total: range.to - range.from });
    }
    paths.push(simplify(path).slice(1).map(rounded));
  }
  return [...paths[0].reverse(), origin, ...paths[1]];
}

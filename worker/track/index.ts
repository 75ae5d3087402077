import { Failure } from '../../common/failure';
import type { FrameRange } from '../../common/frames';
import type { Place, Size } from '../../common/geometry';
import { growRuns } from '../../common/masks/grow';
import { offsetAt, type Offset } from '../../common/masks/keyframes';
import type { Keyframe, Mask } from '../../common/masks/mask';
import { rasteriseMask } from '../../common/masks/rasterise';
import { countPixels } from '../../common/masks/runs';
import { clamp } from '../../common/numbers';
import { MOST_POINTS } from '../motion/block-matching';
import type { Pyramid } from '../motion/pyramid';
import type { Footage } from '../picture/footage';
import { isCutBetween } from '../sequence/cuts';
import { Motion } from '../sequence/motion';
import { Sequence, type Clip, type Watch } from '../sequence/sequence';
import type { Pixels } from '../sequence/window';
import { pictureBytes } from '../sequence/window';
import { simplify } from './simplify';
import { startTrack, stepTrack, type Track } from './step';

/** Clips are only read forwards, so they are tracked in stretches that take about this much memory. */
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
  sequence: Sequence,
  places: Place[],
  start: number,
  last: number,
): AsyncGenerator<Keyframe> {
  const { pool } = sequence;
  const motion = new Motion(sequence);
  const direction = Math.sign(last - start);
  const stretch = clamp(Math.floor(STRETCH_BYTES / pictureBytes(sequence.layout)), 2, 100);
  let track: Track | undefined;

  async function through(from: number, to: number, held: Pixels[]): Promise<Keyframe[]> {
    const pyramidAt = async (at: number): Promise<Pyramid> =>
      (await sequence.prepare(held[at - held[0].index])).pyramid;
    const steps: Keyframe[] = [];
    track ??= await pool.run(startTrack, { frame: await pyramidAt(from), places });
    for (let at = from; at !== to && !(await isCutBetween(sequence, at, at + direction)); at += direction) {
      sequence.signal.throwIfAborted();
      const { flow } = await motion.link(at, at + direction);
      track = await pool.run(stepTrack, { frame: await pyramidAt(at + direction), flow, track });
      steps.push({ frame: at + direction, ...track.offset });
    }
    return steps;
  }

  for (let frame = start; frame !== last;) {
    const [from, to] = [frame, frame + clamp(last - frame, -stretch, stretch)];
    const range = { from: Math.min(from, to), to: Math.max(from, to) + 1 };
    const work = (): Promise<Keyframe[]> => sequence.withPixels(range, (held) => through(from, to, held));
    for await (const [, steps] of sequence.map({ from: range.from, to: range.from + 1 }, 0, work)) {
      yield* steps;
      frame = steps.length === Math.abs(to - from) ? to : last;
    }
  }
}

/** A line shows no motion along itself, and a scratch has none: it moves only sideways, or only up and down. */
function constrained({ shape }: Mask, { dx, dy }: Offset): Offset {
  if (shape.kind !== 'line') return { dx, dy };
  const [across, down] = [shape.to[0] - shape.from[0], shape.to[1] - shape.from[1]];
  if (Math.abs(down) > 4 * Math.abs(across)) return { dx: dx - (dy * across) / down, dy: 0 };
  return Math.abs(across) > 4 * Math.abs(down) ? { dx: 0, dy: dy - (dx * down) / across } : { dx, dy };
}

const rounded = ({ frame, dx, dy }: Keyframe): Keyframe => ({
  frame,
  dx: Math.round(dx),
  dy: Math.round(dy),
});

/** Follows the picture under a mask from `frame`, both ways, to the ends of the range or of the shot. */
export async function trackMask(
  clip: Clip,
  mask: Mask,
  frame: number,
  range: FrameRange,
  { signal, onProgress }: Watch,
): Promise<Keyframe[]> {
  if (frame < range.from || frame >= range.to)
    throw new Failure('bad-mask', `Tracking starts in frame ${frame}, which is outside the range to track.`);
  const { layout } = clip.footage;
  // A mask moves once a frame, so both fields are followed as one picture.
  const footage: Footage = {
    layout: { ...layout, scan: 'progressive' },
    frameCount: clip.footage.frameCount,
    read: (...request) => clip.footage.read(...request),
  };
  const places = placesUnder(mask, frame, layout);
  const origin = { frame, ...offsetAt(mask.keyframes, frame) };
  const paths: Keyframe[][] = [];
  let done = 1;
  for (const last of [range.from, range.to - 1]) {
    const path = [origin];
    const steps = Sequence.streaming({ ...clip, footage }, signal, (sequence) =>
      follow(sequence, places, frame, last),
    );
    for await (const step of steps) {
      const moved = constrained(mask, step);
      // What has left the picture stays just outside it.
      const [dx, dy] = [
        clamp(moved.dx, -layout.width, layout.width),
        clamp(moved.dy, -layout.height, layout.height),
      ];
      path.push({ frame: step.frame, dx: origin.dx + dx, dy: origin.dy + dy });
      done++;
      onProgress?.({ stage: 'tracking', done, total: range.to - range.from });
    }
    paths.push(simplify(path).slice(1).map(rounded));
  }
  return [...paths[0].reverse(), origin, ...paths[1]];
}

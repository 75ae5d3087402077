import { basename } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { Failure } from '../../common/failure';
import { widened, withinClip, type FrameRange } from '../../common/frames';
import { MAX_REACH } from '../../common/limits';
import { Mask } from '../../common/masks/mask';
import type { Runs } from '../../common/masks/runs';
import { shapeOfRuns } from '../../common/masks/spans';
import { openMaskFile } from '../media';
import type { Footage } from '../picture/footage';

export interface Stretch {
  frames: FrameRange;
  runs: Runs;
}

/** A track's frames, from `first`, with those in a row that have the same pixels as one. */
export async function stretchesOf(track: AsyncIterable<Runs>, first: number): Promise<Stretch[]> {
  const stretches: Stretch[] = [];
  for await (const runs of track) {
    const last = stretches.at(-1);
    const from = last?.frames.to ?? first;
    if (last && isDeepStrictEqual(runs, last.runs)) last.frames.to++;
    else stretches.push({ frames: { from, to: from + 1 }, runs });
  }
  return stretches;
}

/** Masks that keep a search to what a mask file marks. In a frame where it marks nothing, nothing is searched. */
export async function searchMasksOf(
  { withinFile, scaleMask }: { withinFile?: string; scaleMask?: boolean },
  footage: Footage,
  range: FrameRange,
  signal: AbortSignal,
): Promise<Mask[]> {
  if (withinFile === undefined) return [];
  const file = await openMaskFile(withinFile, footage, signal, { scale: scaleMask });
  const around = withinClip(widened(range, 2 * MAX_REACH), footage.frameCount);
  const stretches = await stretchesOf(file.read(around, signal), around.from);
  if (around.to - around.from === footage.frameCount && stretches.every(({ runs }) => runs.length === 0))
    throw new Failure('bad-mask', `The region to search, “${basename(withinFile)}”, marks nothing.`);
  // Above every mask of a project, so that none of its erasers applies.
  return stretches.map(({ runs, frames }) =>
    Mask.parse({
      id: `within-${frames.from}`,
      order: 2 ** 40,
      role: 'search',
      shape: shapeOfRuns(runs, footage.layout.width),
      frames,
    }),
  );
}

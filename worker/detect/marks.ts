import type { Size } from '../../common/geometry';
import { growRuns } from '../../common/masks/grow';
import { originalOf } from '../sequence/cadence';
import type { Motion } from '../sequence/motion';
import type { Sequence } from '../sequence/sequence';
import { allDone } from '../threads/in-order';
import { isOutlier, wholePicture } from './bad-frames';
import type { Candidate, Detector } from './candidate';
import { evidenceOf } from './false-alarms';
import { isSteady, type Line } from './lines/lines';
import { searchLevel, searchSize } from './packed';
import { comparisonAt, reducedForSearch, REFERENCE_REACH, referencesOf, scanAt } from './references';
import { findRegions, isBand, isRuled, runsOfRegion, SCRATCH_BYTES_A_PIXEL, type Region } from './regions';
import { isSidewaysScan, scratchesOf } from './scratches';
import type { Surroundings } from './traits';

/** Damage over more than this share of a picture is a bad frame, which is not rebuilt unasked. */
const MOST_OF_IT = 0.45;

/** A wide, solid stain has a glow that is too gradual to be seen from nearby. */
const haloOf = (region: Region, size: Size): number =>
  region.pixels.length > 1500 && region.mean > 3.5 && !isBand(region) ? 4 << searchLevel(size) : 0;

/** A copy has the regions of its original. */
async function regionsAt(sequence: Sequence, motion: Motion, copy: number): Promise<Region[]> {
  const index = await originalOf(sequence, copy);
  return sequence.memo(index).once('regions', async () => {
    const { pool, layout } = sequence;
    const comparison = await comparisonAt(sequence, motion, index);
    const { width, height } = searchSize(layout);
    return comparison
      ? pool.scratch.run(SCRATCH_BYTES_A_PIXEL * width * height, () => pool.run(findRegions, comparison))
      : [];
  });
}

/** The regions of a picture, and of its references. The other field of its frame may share its damage, and is left out. */
export async function regionsAround(
  sequence: Sequence,
  motion: Motion,
  index: number,
): Promise<Surroundings & { regions: Region[] }> {
  const frameOf = (at: number): number => Math.floor(at / sequence.fields);
  const sides = (await referencesOf(sequence, motion, index)).map((steps) =>
    steps.filter((step) => frameOf(step.index) !== frameOf(index)),
  );
  const [before, [regions], after] = await allDone(
    [sides[0], [{ index }], sides[1]].map((steps) =>
      allDone(steps.map((step) => regionsAt(sequence, motion, step.index))),
    ),
  );
  return { before, regions, after, size: searchSize(sequence.layout), scan: await scanAt(sequence, index) };
}

export async function isScannedSideways(sequence: Sequence, motion: Motion, copy: number): Promise<boolean> {
  return isSidewaysScan(await regionsAround(sequence, motion, await originalOf(sequence, copy)));
}

async function steadyAt(sequence: Sequence, motion: Motion, index: number): Promise<Line[]> {
  const nearest = (await referencesOf(sequence, motion, index)).flatMap((steps) =>
    steps.slice(0, sequence.fields).slice(-1),
  );
  const [own, ...others] = await allDone(
    [{ index }, ...nearest].map(async (step) => (await reducedForSearch(sequence, step.index)).lines),
  );
  return own.filter((line) => isSteady(line, others));
}

async function marksAt(sequence: Sequence, motion: Motion, index: number): Promise<Candidate[]> {
  if (await isOutlier(sequence, index)) return [];
  const { regions, ...surroundings } = await regionsAround(sequence, motion, index);
  const { width, height } = searchSize(sequence.layout);
  if (regions.some(({ pixels }) => pixels.length > MOST_OF_IT * width * height))
    return [wholePicture(sequence.layout)];
  const passing = regions.filter(({ scratch }) => scratch <= 0);
  // Video that was never film has no dust.
  const isVideo = surroundings.scan === 'video fields';
  const candidates = evidenceOf(passing, surroundings).map((evidence, i): Candidate => ({
    kind: isVideo || isRuled(passing[i]) ? 'dropout' : 'dust',
    runs: growRuns(
      runsOfRegion(passing[i], sequence.layout),
      haloOf(passing[i], sequence.layout),
      sequence.layout,
    ),
    evidence,
  }));
  return [
    ...candidates,
    ...scratchesOf(regions, surroundings, await steadyAt(sequence, motion, index), sequence.layout),
  ];
}

/** The dirt, scratches and dropouts that the network finds in a picture. */
export const marks: Detector = {
  kinds: ['dust', 'scratch', 'dropout'],
  reach: 2 * REFERENCE_REACH + 4,
  async detect(sequence, motion, copy) {
    const index = await originalOf(sequence, copy);
    return sequence.memo(index).once('marks', () => marksAt(sequence, motion, index));
  },
};

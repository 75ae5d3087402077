import type { Size } from '../../common/geometry';
import { indicesIn, planeAt, STEP } from '../motion/plane';
import { levelCount, levelOf, type Pyramid } from '../motion/pyramid';
import { isMatch } from '../sequence/cuts';
import type { Sequence } from '../sequence/sequence';
import { fitLine, mean, quantile } from '../statistics';
import { allDone } from '../threads/in-order';
import { defineTask } from '../threads/task';
import type { Candidate, Detector } from './candidate';

/** A flash keeps the picture's structure: at least this much correlation with a neighbour. */
const FLASH_CORRELATION = 0.6;
/** Or it blows out this share of the picture. */
const BLOWN_OUT = 0.6;
const WHITE = 215 * STEP;
const EVIDENCE = 1.5;

function correlation(a: number[], b: number[]): number {
  const product = fitLine(a, b).slope * fitLine(b, a).slope;
  return Math.sign(fitLine(a, b).slope) * Math.sqrt(product);
}

export const isFlash = defineTask(
  'detect.flash',
  (heap, { pyramids, size }: { pyramids: Pyramid[]; size: Size }): boolean => {
    const [before, own, after] = pyramids.map((pyramid) => {
      const plane = planeAt(heap, levelOf(pyramid, levelCount(size) - 1));
      return indicesIn(plane, { x: 0, y: 0, ...plane }, 1).map((at) => plane.pixels[at]);
    });
    const isBrighter = mean(own) > 1.1 * Math.max(mean(before), mean(after));
    const keepsStructure = Math.max(correlation(own, before), correlation(own, after)) > FLASH_CORRELATION;
    return isBrighter && (keepsStructure || quantile(own, 1 - BLOWN_OUT) > WHITE);
  },
);

/** Whether a picture matches neither of the frames beside it, although those match each other. */
export async function isOutlier(sequence: Sequence, index: number): Promise<boolean> {
  const [before, after] = [index - sequence.fields, index + sequence.fields];
  if (before < 0 || after >= sequence.length) return false;
  if ((await isMatch(sequence, before, index)) || (await isMatch(sequence, index, after))) return false;
  return isMatch(sequence, before, after);
}

export const wholePicture = ({ width, height }: Size): Candidate => ({
  kind: 'frame',
  runs: Uint32Array.of(0, width * height),
  evidence: EVIDENCE,
});

/** A splice, a burn or a tracking error that ruins a whole picture. */
export const badFrames: Detector = {
  kinds: ['dust', 'dropout'],
  reach: 1,
  async detect(sequence, _, index) {
    if (!(await isOutlier(sequence, index))) return [];
    const { fields, layout: size, pool } = sequence;
    const reduced = await allDone([index - fields, index, index + fields].map((at) => sequence.reduced(at)));
    if (await pool.run(isFlash, { pyramids: reduced.map(({ masked }) => masked), size })) return [];
    return [wholePicture(size)];
  },
};

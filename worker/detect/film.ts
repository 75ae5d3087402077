import { originalOf } from '../sequence/cadence';
import { matchedFrameOf } from '../sequence/field-matching';
import type { Detector } from './candidate';

/** Makes a detector search film on tape as the film, in whole frames, wherever pulldown's cadence shows. */
export const asFilm = (detector: Detector): Detector => ({
  ...detector,
  async detect(sequence, motion, copy) {
    const index = await originalOf(sequence, copy);
    const frame = await matchedFrameOf(sequence, index);
    if (frame === undefined) return detector.detect(sequence, motion, copy);
    const whole = await detector.detect(sequence.film, motion.film, frame);
    return whole.map((candidate) => ({ ...candidate, runs: sequence.toPicture(candidate.runs, index) }));
  },
});

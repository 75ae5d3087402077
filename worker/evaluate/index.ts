import { Failure } from '../../common/failure';
import { NO_RUNS } from '../../common/masks/runs';
import type { Evaluation, Progress } from '../../common/reports';
import type { Footage, MaskTrack } from '../picture/footage';
import { Comparison } from './comparison';
import { readRgb } from './rgb';

const extentOf = ({ layout, frameCount }: Footage): string =>
  `${frameCount} frames of ${layout.width}×${layout.height}`;

/** Compares a result with the clean clip, in RGB: over all of it, and over the masks if they mark anything. */
export async function evaluate(
  result: Footage,
  truth: Footage,
  masks: MaskTrack | undefined,
  signal: AbortSignal,
  onProgress?: (progress: Progress) => void,
): Promise<Evaluation> {
  if (extentOf(result) !== extentOf(truth)) {
    throw new Failure(
      'bad-input',
      `The result has ${extentOf(result)}, but the clean clip has ${extentOf(truth)}.`,
    );
  }
  const range = { from: 0, to: truth.frameCount };
  const comparison = new Comparison(truth.layout);
  const [results, truths] = [result, truth].map((footage) =>
    footage.read(range, signal)[Symbol.asyncIterator](),
  );
  const holes = masks?.read(range, signal)[Symbol.asyncIterator]();
  try {
    for (let done = 0; done < range.to; done++) {
      signal.throwIfAborted();
      const [restored, clean, hole] = await Promise.all([results.next(), truths.next(), holes?.next()]);
      if (restored.done || clean.done) {
        throw new Failure(
          'unreadable',
          `The ${clean.done ? 'clean clip' : 'result'} ends early, at frame ${done}.`,
        );
      }
      readRgb(restored.value, result.layout, comparison.result);
      readRgb(clean.value, truth.layout, comparison.truth);
      comparison.add(hole?.value ?? NO_RUNS);
      onProgress?.({ stage: 'reading', done: done + 1, total: range.to });
    }
  } finally {
    await Promise.allSettled([results.return?.(), truths.return?.(), holes?.return?.()]);
  }
  return comparison.evaluation;
}

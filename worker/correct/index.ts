import { correctionsIn, type Correction } from '../../common/corrections';
import { widened, type FrameRange } from '../../common/frames';
import type { SolverReport } from '../../common/reports';
import type { RestoreSettings } from '../../common/settings';
import { frameBytes, type Frame } from '../picture/frame';
import { storedFrame } from '../picture/record';
import { COPY_REACH } from '../sequence/cadence';
import { Sequence, type Clip, type Reach } from '../sequence/sequence';
import { Corrector } from './corrector';
import { FLICKER_REACH } from './flicker';
import { noiseReach } from './noise';
import { EDGE_REACH, SHAKE_REACH } from './shake';

/** Footage that has been repaired, and what is to be done to it now. */
export interface Correcting extends Omit<Clip, 'masks'> {
  settings: RestoreSettings;
}

export interface CorrectedFrame {
  /** It is lent: read-only, and valid until the next one is asked for. */
  frame: Frame;
  /** What denoising has run on, if gpu.js was asked for. */
  report?: SolverReport;
}

/** How many pictures before its own the correction of a frame in this range may look. */
function reachOf(settings: RestoreSettings, range: FrameRange, fields: number): Reach {
  const names = correctionsIn(settings.corrections, widened(range, EDGE_REACH));
  const ifOn = (name: Correction, reach: number): number => (names.includes(name) ? reach : 0);
  const [edges, noise] = [ifOn('stabilise', EDGE_REACH), ifOn('denoise', noiseReach(settings))];
  const even = Math.max(ifOn('deflicker', FLICKER_REACH), noise);
  return {
    memos: fields * (COPY_REACH + Math.max(ifOn('stabilise', SHAKE_REACH), edges + even)),
    pixels: fields * (COPY_REACH + edges + noise),
  };
}

async function* framesOf(
  sequence: Sequence,
  settings: RestoreSettings,
  range: FrameRange,
): AsyncGenerator<CorrectedFrame> {
  const { layout, frameLayout, fields, pool } = sequence;
  const corrector = new Corrector(sequence, settings);
  const frame = new Uint8Array(frameBytes(frameLayout));
  const reach = reachOf(settings, range, fields);
  try {
    for await (const [index, picture] of sequence.map(sequence.picturesOf(range), reach, (at) =>
      corrector.correct(at),
    )) {
      sequence.writeTo(frame, index, storedFrame(pool.heap, picture, layout));
      corrector.passed(index + 1);
      if ((index + 1) % fields === 0) yield { frame, report: corrector.report };
    }
  } finally {
    corrector.passed(Infinity);
  }
}

/**
 * Deflickers, stabilises and denoises each frame of a range, which comes out the same whatever the range and the
 * number of threads.
 */
export function correctFrames(
  { footage, pool, cuts, settings }: Correcting,
  range: FrameRange,
  signal: AbortSignal,
): AsyncIterable<CorrectedFrame> {
  return Sequence.streaming({ footage, pool, cuts }, signal, (sequence) =>
    framesOf(sequence, settings, range),
  );
}

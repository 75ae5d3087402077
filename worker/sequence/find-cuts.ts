import type { FrameRange } from '../../common/frames';
import { isCutBetween } from './cuts';
import { Sequence, type Clip, type Watch } from './sequence';

/** The frames of a range that start a new shot. A cut between a frame's two fields counts for the next frame. */
export async function findCuts(
  clip: Clip,
  range: FrameRange,
  { signal, onProgress }: Watch,
): Promise<number[]> {
  return Sequence.using(clip, signal, async (sequence) => {
    const cuts: number[] = [];
    const { fields } = sequence;
    const startsShot = async (frame: number): Promise<boolean> =>
      frame > 0 && isCutBetween(sequence, (frame - 1) * fields, frame * fields);
    for await (const [frame, isCut] of sequence.mapFrames(range, fields, startsShot)) {
      if (isCut) cuts.push(frame);
      onProgress?.({ stage: 'reading', done: frame + 1 - range.from, total: range.to - range.from });
    }
    return cuts;
  });
}

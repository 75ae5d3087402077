// Field matching, the first half of inverse telecine. Each stored frame's first field is woven with the other field of
// its film frame. That gives every film frame whole, and one in four of them twice.
import { unionOf } from '../../common/masks/rasterise';
import type { Runs } from '../../common/masks/runs';
import { frameBytes, type Frame } from '../picture/frame';
import { widenToChroma } from '../picture/subsampling';
import { filmFieldsOf, originalOf } from './cadence';
import { runsInFrame, weave } from './fields';
import { randomReader } from './reader';
import type { Sequence } from './sequence';
import type { Supply } from './supply';

/** How many more fields it takes to match a frame's, and to tell cuts and repeats among matched frames. */
export const FILM_REACH = 16;
/** Matched frames are only searched, so few are kept. */
const BUDGET = 400e6;

/** The top and the bottom field of a matched frame. A field that has no match stands for both. */
async function fieldsAt(sequence: Sequence, frame: number): Promise<number[]> {
  const [first, second = first] = await filmFieldsOf(sequence, await originalOf(sequence, 2 * frame));
  return sequence.parityOf(first) === 0 ? [first, second] : [second, first];
}

/** The matched frame that shows a field, if that is a part of a film frame. */
export async function matchedFrameOf(sequence: Sequence, index: number): Promise<number | undefined> {
  const fields = await filmFieldsOf(sequence, index);
  if (fields.length < 2) return undefined;
  const frame = Math.ceil(fields[0] / 2);
  return (await fieldsAt(sequence, frame)).includes(index) ? frame : undefined;
}

async function matchedSamples(sequence: Sequence, frame: number): Promise<Frame> {
  const samples = new Uint8Array(frameBytes(sequence.frameLayout));
  for (const [parity, index] of (await fieldsAt(sequence, frame)).entries()) {
    await sequence.withPixels({ from: index, to: index + 1 }, async ([pixels]) =>
      weave(samples, sequence.frameLayout, parity, sequence.storedSamplesOf(pixels)),
    );
  }
  return samples;
}

/** A field's pixels share their chroma in other ways than a frame's do, so all that share it count. */
async function matchedDamage(sequence: Sequence, frame: number): Promise<Runs> {
  const parts: Runs[] = [];
  for (const [parity, index] of (await fieldsAt(sequence, frame)).entries()) {
    const damage = widenToChroma(await sequence.damageAt(index), sequence.layout);
    parts.push(runsInFrame(damage, sequence.frameLayout, parity));
  }
  return unionOf(parts);
}

/** The matched frames of an interlaced sequence. */
export function matchedSupply(sequence: Sequence): Supply {
  const layout = { ...sequence.frameLayout, scan: 'progressive' } as const;
  return {
    frameLayout: layout,
    layout,
    length: sequence.length / 2,
    budget: BUDGET,
    open: (keep) => randomReader((frame) => matchedSamples(sequence, frame), keep),
    damageAt: (frame) =>
      sequence.memo(2 * frame).once('matched damage', () => matchedDamage(sequence, frame)),
  };
}

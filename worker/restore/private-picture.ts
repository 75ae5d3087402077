import type { Runs } from '../../common/masks/runs';
import type { Frame } from '../picture/frame';
import { storedFrame } from '../picture/record';
import { withMemo, type Memo } from '../sequence/memo';
import { createPrepared, preparePicture, type Prepared } from '../sequence/prepare';
import type { RepairContext } from './restoration';

/** A prepared copy of a picture, outside the sequence's window. It lasts as long as its owner. */
export async function privatePicture(
  { pool, sequence: { layout } }: RepairContext,
  samples: Frame,
  damage: Runs,
  owner: Memo,
): Promise<Prepared> {
  const prepared = createPrepared(pool.heap, layout, owner);
  storedFrame(pool.heap, prepared.picture, layout).set(samples);
  await pool.run(preparePicture, { prepared, layout, damage });
  return prepared;
}

export const withPrivatePicture = <Result>(
  context: RepairContext,
  samples: Frame,
  damage: Runs,
  work: (prepared: Prepared) => Promise<Result>,
): Promise<Result> =>
  withMemo(context.pool.heap, async (owner) => work(await privatePicture(context, samples, damage, owner)));

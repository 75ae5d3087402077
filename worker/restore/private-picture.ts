import type { Runs } from '../../common/masks/runs';
import { pyramidBytes } from '../motion/pyramid';
import type { Frame } from '../picture/frame';
import { storePicture } from '../picture/record';
import { preparePicture, type Prepared } from '../sequence/prepare';
import type { RepairContext } from './restoration';

/** Does `work` with a prepared copy of a picture, which no other repair sees. */
export async function withPrivatePicture<Result>(
  { pool, sequence }: RepairContext,
  samples: Frame,
  damage: Runs,
  work: (prepared: Prepared) => Promise<Result>,
): Promise<Result> {
  const { layout } = sequence;
  const prepared = {
    picture: storePicture(pool.heap, samples, layout),
    pyramid: pool.heap.allocate(pyramidBytes(layout)),
  };
  try {
    await pool.run(preparePicture, { prepared, layout, damage });
    return await work(prepared);
  } finally {
    pool.heap.free(prepared.picture);
    pool.heap.free(prepared.pyramid);
  }
}

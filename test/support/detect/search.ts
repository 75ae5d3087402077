import { afterAll } from 'vitest';
import { growRuns } from '../../../common/masks/grow';
import type { Mask } from '../../../common/masks/mask';
import { unionOf } from '../../../common/masks/rasterise';
import { countPixels, difference, intersection, runsOf, type Runs } from '../../../common/masks/runs';
import { DetectSettings } from '../../../common/settings';
import { foundDamage } from '../../../worker/detect';
import type { Footage } from '../../../worker/picture/footage';
import { ThreadPool } from '../../../worker/threads/pool';
import { SIZE } from './film';

export const pool = new ThreadPool(2);
afterAll(() => pool.close());

export const watch = { signal: new AbortController().signal };
export const whole = ({ frameCount }: Footage) => ({ from: 0, to: frameCount });

export async function damageIn(
  footage: Footage,
  settings: Partial<DetectSettings> = {},
  { range = whole(footage), masks = [] as Mask[], threads = pool } = {},
) {
  const track = foundDamage({ footage, pool: threads, settings: DetectSettings.parse(settings), masks });
  const found: Runs[] = [];
  for await (const runs of track.read(range, watch.signal)) found.push(runs);
  return found;
}

export const flagged = (found: Runs[]) => found.reduce((sum, runs) => sum + countPixels(runs), 0);

/** The share of the clear dirt that was found, and the share of the clip flagged over 4 pixels from any. */
export function score(found: Runs[], dirt: Uint8Array[]) {
  const [faint, clear] = [1, 2].map((grade) =>
    dirt.map((map) => runsOf(map.map((value) => (value === grade ? 255 : 0)))),
  );
  const strays = found.map((runs, i) => difference(runs, growRuns(unionOf([faint[i], clear[i]]), 4, SIZE)));
  return {
    recall: flagged(found.map((runs, i) => intersection(runs, clear[i]))) / flagged(clear),
    stray: flagged(strays) / (found.length * SIZE.width * SIZE.height),
  };
}

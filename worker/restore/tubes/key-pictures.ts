import type { Box } from '../../../common/geometry';
import { planSites } from '../../picture/sites';
import type { Prepared } from '../../sequence/prepare';
import type { RepairContext } from '../restoration';
import type { Neighbourhood } from './neighbourhood';

/** A picture whose work serves those around it: the target itself, or the last of so many steps along one side. */
export interface KeyPicture {
  side: number;
  steps: number;
  weight: number;
}

/** A site of a picture. */
export interface PlacedSite {
  index: number;
  core: Box;
}

/**
 * Key pictures are the first of a shot, and every `period`-th of the clip: the same whatever range is asked for.
 * Between two of them, the weight passes from the one to the other.
 */
export function keyPicturesOf({ sides }: Neighbourhood, index: number, period: number): KeyPicture[] {
  const wanted = [index % period, period - (index % period)];
  const steps = sides.map((side, i) => side.filter(({ distance }) => distance <= wanted[i]).length);
  const back = sides[0][steps[0] - 1]?.distance ?? 0;
  const reachesNext = sides[1].some(({ distance }) => distance >= wanted[1]);
  const share = reachesNext ? back / (back + wanted[1]) : 0;
  return [1 - share, share]
    .map((weight, side) => ({ side, steps: steps[side], weight }))
    .filter(({ weight }) => weight > 0);
}

const gapBetween = (a: Box, b: Box): number =>
  Math.hypot(a.x + a.width / 2 - b.x - b.width / 2, a.y + a.height / 2 - b.y - b.height / 2) /
  Math.hypot(b.width, b.height);

/** The hole of a key picture that lies nearest to a site. */
export async function keySiteOf(
  { damageAt }: RepairContext,
  around: Neighbourhood,
  site: PlacedSite,
  { side, steps }: KeyPicture,
): Promise<(PlacedSite & { prepared: Prepared }) | undefined> {
  const { prepared, distance } = around.sides[side][steps - 1] ?? { prepared: around.shared, distance: 0 };
  const index = site.index + (side === 0 ? -distance : distance);
  const [core] = planSites(await damageAt(index), around.size, Infinity)
    .map((other) => other.core)
    .sort((a, b) => gapBetween(site.core, a) - gapBetween(site.core, b));
  return core && { index, core, prepared };
}

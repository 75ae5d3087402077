import type { PixelLayout } from '../../../common/clip';
import { countPixels, intersection, type Runs } from '../../../common/masks/runs';
import { pictureBytes } from '../../sequence/window';

/** Damage that comes and goes is repaired from this many frames on each side. */
export const NEAR = 3;
/** What a search finds standing is thin, and comes into view within this many. */
export const FOUND_REACH = 8;
/** How far `stands` looks. */
const LOOK = 4;
/** The memory that the frames within reach may fill. */
const BUDGET = 640e6;

/** The farthest reach, up to `wanted`, that pictures of this size leave room for. */
export function affordableReach(layout: PixelLayout, wanted: number): number {
  return Math.max(LOOK, Math.min(wanted, Math.floor(BUDGET / pictureBytes(layout) / 2)));
}

/** Whether a frame has damage that the frames next to it share: much of it for three frames, or any for five. */
export async function stands(index: number, damageAt: (index: number) => Promise<Runs>): Promise<boolean> {
  const damage = await damageAt(index);
  for (const direction of [-1, 1]) {
    let lasting = damage;
    for (let distance = 1; distance <= LOOK && lasting.length > 0; distance++) {
      lasting = intersection(lasting, await damageAt(index + direction * distance));
      if (distance === 2 && countPixels(lasting) > 0.05 * countPixels(damage)) return true;
    }
    if (lasting.length > 0) return true;
  }
  return false;
}

import type { Size } from '../../../common/geometry';
import { HOPELESS } from '../context';
import type { Speck } from './specks';

// Dirt falls anew on every frame. These are the signs that a speck goes on from one frame to the next.

/** So many streaks that fall the same way are rain. */
const SHOWER = 6;

const isWithin = (ratio: number, factor: number): boolean => ratio < factor && ratio > 1 / factor;
const isAlike = (a: Speck, b: Speck): boolean =>
  a.isCropped
    ? a.area < 2 * b.area && isWithin(a.contrast / b.contrast, 2.5)
    : isWithin(a.area / b.area, 2) && isWithin(a.contrast / b.contrast, 1.8);
const squaredDistance = (a: Speck, b: Speck): number => (a.x - b.x) ** 2 + (a.y - b.y) ** 2;

/** From 0 to 1: how much two specks are both drawn out along the line that joins them, as by motion blur. */
function alignment(a: Speck, b: Speck): number {
  const dx = b.x - a.x;
  const dy = b.y - a.y;
  const along = ({ axis }: Speck): number =>
    Math.max(0, axis[0] * (dx * dx - dy * dy) + axis[1] * 2 * dx * dy);
  return (along(a) * along(b)) / (dx * dx + dy * dy + 1) ** 2;
}

/** From 0 to 1: how near, and how much like it, the closest of the others is. */
export function kinship(speck: Speck, others: readonly Speck[]): number {
  let closest = Infinity;
  for (const other of others) {
    if (other.contrast * speck.contrast < 0 || squaredDistance(speck, other) > (25 * speck.length) ** 2)
      continue;
    const range = speck.length * (2.5 + 20 * alignment(speck, other) ** 2);
    const unlike =
      (Math.log(other.area / speck.area) / 1.2) ** 2 + (Math.log(other.contrast / speck.contrast) / 0.7) ** 2;
    closest = Math.min(closest, squaredDistance(speck, other) / range ** 2 + unlike);
  }
  return Math.exp(-closest);
}

/** Whether its like lies at even steps along a line: once in `first`, and in `second` at `steps` times the distance. */
export function isInFlight(
  speck: Speck,
  first: readonly Speck[],
  second: readonly Speck[],
  steps: number,
  size: Size,
): boolean {
  const fastest = Math.min(size.width / 2.5, 10 * speck.length);
  return first.some((one) => {
    const speed = Math.sqrt(squaredDistance(speck, one));
    if (speed > fastest || speed < speck.length / 4 || !isAlike(speck, one)) return false;
    const [x, y] = [speck.x + steps * (one.x - speck.x), speck.y + steps * (one.y - speck.y)];
    const slack = 1.5 + 0.15 * speed + (speck.isCropped ? one.length : 0.1 * speck.length);
    return second.some(
      (other) =>
        isAlike(speck, other) &&
        (one.evidence + other.evidence) / 2 > HOPELESS &&
        Math.hypot(other.x - x, other.y - y) < slack,
    );
  });
}

/** Whether it is a streak that points at another like it. */
export function isStreaking(speck: Speck, others: readonly Speck[]): boolean {
  return others.some(
    (other) =>
      squaredDistance(speck, other) < (8 * speck.length) ** 2 &&
      isAlike(speck, other) &&
      alignment(speck, other) > Math.max(0.3, 0.9 * Math.hypot(...speck.axis) * Math.hypot(...other.axis)),
  );
}

/** Whether most of the streaks in a frame, and enough of them, are bright and fall as this one does. */
export function isInShower(speck: Speck, specks: readonly Speck[]): boolean {
  const isParallel = ({ axis, contrast }: Speck): boolean =>
    contrast > 0 && axis[0] * speck.axis[0] + axis[1] * speck.axis[1] > 0.6;
  if (!isParallel(speck)) return false;
  const streaks = specks.filter(({ axis, evidence }) => evidence > HOPELESS && Math.hypot(...axis) > 0.78);
  return streaks.filter(isParallel).length >= Math.max(SHOWER, 0.7 * streaks.length);
}

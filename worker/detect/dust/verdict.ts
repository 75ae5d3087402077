import type { Size } from '../../../common/geometry';
import type { Context, Suspect } from '../suspects';
import type { Speck } from './specks';

/** The verdict on a speck draws on those of this many frames each way. */
export const SPECK_REACH = 2;

/** How much evidence is taken from a speck that behaves like a part of the scene. */
const ALIBI = 8;
/** So many streaks that fall the same way are rain. */
const SHOWER = 6;

const middleOf = ({ box }: Speck): [number, number] => [box.x + box.width / 2, box.y + box.height / 2];
const lengthOf = ({ box }: Speck): number => Math.max(box.width, box.height);
const isWithin = (ratio: number, factor: number): boolean => ratio < factor && ratio > 1 / factor;
const isAlike = (a: Speck, b: Speck): boolean =>
  isWithin(a.area / b.area, 2) && isWithin(a.contrast / b.contrast, 1.8);

/**
 * Whether its like lies at even steps along a line, as a ball in flight does: once in `first`, and again in `second`
 * at `steps` times that distance.
 */
function isInFlight(speck: Speck, first: Speck[], second: Speck[], steps: number, size: Size): boolean {
  const [x, y] = middleOf(speck);
  const fastest = Math.min(size.width / 4, 10 * lengthOf(speck));
  return first.some((one) => {
    if (!isAlike(speck, one)) return false;
    const [dx, dy] = [middleOf(one)[0] - x, middleOf(one)[1] - y];
    const speed = Math.hypot(dx, dy);
    const slack = 1.5 + 0.15 * speed + 0.1 * lengthOf(speck);
    const isOnCourse = (other: Speck): boolean =>
      Math.hypot(middleOf(other)[0] - x - steps * dx, middleOf(other)[1] - y - steps * dy) < slack;
    return (
      speed < fastest &&
      speed > lengthOf(speck) / 4 &&
      second.some((other) => isAlike(speck, other) && isOnCourse(other))
    );
  });
}

function isRain(speck: Speck, frames: Speck[][]): boolean {
  const isParallel = ({ axis, contrast }: Speck): boolean =>
    contrast > 0 && axis[0] * speck.axis[0] + axis[1] * speck.axis[1] > 0.6;
  return (
    isParallel(speck) &&
    frames.every((specks) => {
      const streaks = specks.filter(({ axis }) => Math.hypot(...axis) > 0.78);
      return streaks.filter(isParallel).length >= Math.max(SHOWER, 0.7 * streaks.length);
    })
  );
}

/** Weighs each speck of a frame against those of the frames around it. */
export function judgeSpecks({ now, before, after }: Context, size: Size): Suspect[] {
  const [[previous = [], earlier = []], [next = [], later = []]] = [before, after].map((side) =>
    side.slice(0, SPECK_REACH).map(({ specks }) => specks),
  );
  const neighbours = [now, ...before.slice(0, 1), ...after.slice(0, 1)].map(({ specks }) => specks);
  return now.specks.map((speck) => {
    const hasAlibi =
      isInFlight(speck, next, previous, -1, size) ||
      isInFlight(speck, next, later, 2, size) ||
      isInFlight(speck, previous, earlier, 2, size) ||
      isRain(speck, neighbours);
    return {
      kind: 'dust',
      runs: speck.runs,
      evidence: speck.evidence - (hasAlibi ? ALIBI : 0),
      speck,
      hasAlibi,
    };
  });
}

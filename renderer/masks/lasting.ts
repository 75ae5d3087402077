import { forEachSpan, type Runs } from '../../common/masks/runs';
import type { Picture } from '../../common/pictures';

/** An edge counts if it is at least this strong, in levels of 255, and this share of the mask's strongest. */
const LEAST_EDGE = 16;
const SHARE_OF_STRONGEST = 0.5;
const LEAST_KEPT = 0.7;

function gradientAt({ rgba, width }: Picture, pixel: number): [number, number] {
  const light = (at: number): number => (rgba[4 * at] + 2 * rgba[4 * at + 1] + rgba[4 * at + 2]) / 4;
  return [light(pixel + 1) - light(pixel - 1), light(pixel + width) - light(pixel - width)];
}

/**
 * Whether what a mask covers stands in the same place in other frames. It goes by the strongest edges under the
 * mask: those of a speck vanish and those of a stamp stay, whatever the picture behind a loose box does.
 */
export function standsIn(others: Picture[], picture: Picture, runs: Runs): boolean {
  const edges: { pixel: number; dx: number; dy: number; strength: number }[] = [];
  let strongest = 0;
  forEachSpan(runs, picture.width, (y, left, length) => {
    if (y === 0 || y === picture.height - 1) return;
    for (let x = Math.max(1, left); x < Math.min(picture.width - 1, left + length); x++) {
      const pixel = y * picture.width + x;
      const [dx, dy] = gradientAt(picture, pixel);
      const strength = Math.hypot(dx, dy);
      strongest = Math.max(strongest, strength);
      if (strength >= LEAST_EDGE) edges.push({ pixel, dx, dy, strength });
    }
  });
  const strong = edges.filter(({ strength }) => strength >= SHARE_OF_STRONGEST * strongest);
  const keptIn = (other: Picture): number =>
    strong.filter(({ pixel, dx, dy, strength }) => {
      const [ox, oy] = gradientAt(other, pixel);
      return ox * dx + oy * dy > strength ** 2 / 2;
    }).length;
  return (
    strong.length > 0 &&
    others.length > 0 &&
    others.every((other) => keptIn(other) >= LEAST_KEPT * strong.length)
  );
}

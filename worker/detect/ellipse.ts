/** The ellipse that has a region's second moments. Its radii are standard deviations, in pixels. */
export interface Ellipse {
  long: number;
  short: number;
  /** Of the long axis, in radians. */
  angle: number;
}

export function ellipseOf({ xx, xy, yy }: { xx: number; xy: number; yy: number }): Ellipse {
  // A pixel's own variance is a twelfth.
  const [middle, half] = [(xx + yy) / 2 + 1 / 12, Math.hypot((xx - yy) / 2, xy)];
  return {
    long: Math.sqrt(middle + half),
    short: Math.sqrt(middle - half),
    angle: Math.atan2(2 * xy, xx - yy) / 2,
  };
}

/** The angle between two lines, from 0 to a right angle. */
export const angleBetween = (a: number, b: number): number => Math.asin(Math.abs(Math.sin(a - b)));

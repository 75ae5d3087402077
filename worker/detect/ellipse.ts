/** The ellipse that has a region's second moments. Its radii are standard deviations, in pixels. */
export interface Ellipse {
  long: number;
  short: number;
  /** Of the long axis, in radians. */
  angle: number;
}

export function ellipseOf(pixels: Int32Array, weights: Float32Array, width: number): Ellipse {
  let [total, sumX, sumY, sumXX, sumYY, sumXY] = [0, 0, 0, 0, 0, 0];
  for (let i = 0; i < pixels.length; i++) {
    const x = pixels[i] % width;
    const y = (pixels[i] - x) / width;
    total += weights[i];
    sumX += weights[i] * x;
    sumY += weights[i] * y;
    sumXX += weights[i] * x * x;
    sumYY += weights[i] * y * y;
    sumXY += weights[i] * x * y;
  }
  const covariance = (product: number, a: number, b: number): number => (product - (a * b) / total) / total;
  const [xx, yy, xy] = [
    covariance(sumXX, sumX, sumX),
    covariance(sumYY, sumY, sumY),
    covariance(sumXY, sumX, sumY),
  ];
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

/** A number in [0, 1) that depends only on the two integers. */
function hash(x: number, y: number): number {
  let bits = Math.imul(x, 0x27d4eb2d) ^ Math.imul(y, 0x165667b1);
  bits = Math.imul(bits ^ (bits >>> 15), 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
  return (bits >>> 8) / 2 ** 24;
}

/** Gives the next of a fixed series of numbers, between `low` and `high`. */
export type Random = (low?: number, high?: number) => number;

export function seeded(seed: number): Random {
  let count = 0;
  return (low = 0, high = 1) => low + (high - low) * hash(++count, seed);
}

export const lerp = (a: number, b: number, share: number): number => a + (b - a) * share;

/** Rises smoothly from 0 at `from` to 1 at `to`. */
export function ramp(from: number, to: number, value: number): number {
  const share = Math.min(1, Math.max(0, (value - from) / (to - from)));
  return share * share * (3 - 2 * share);
}

/** Smooth noise in [−1, 1], with features about one unit across. */
export function noise(x: number, y: number): number {
  const column = Math.floor(x);
  const row = Math.floor(y);
  const across = ramp(0, 1, x - column);
  const upper = lerp(hash(column, row), hash(column + 1, row), across);
  const lower = lerp(hash(column, row + 1), hash(column + 1, row + 1), across);
  return 2 * lerp(upper, lower, ramp(0, 1, y - row)) - 1;
}

/** Sums octaves of noise, each turned a little so that the grid never shows. `shape` bends each octave. */
export function fractal(x: number, y: number, octaves: number, shape?: (value: number) => number): number {
  let sum = 0;
  for (let octave = 0, weight = 0.5; octave < octaves; octave++, weight *= 0.5) {
    const value = noise(x, y);
    sum += weight * (shape ? shape(value) : value);
    const turned = 1.6 * x + 1.2 * y + 17.3;
    y = 1.6 * y - 1.2 * x + 5.1;
    x = turned;
  }
  return sum;
}

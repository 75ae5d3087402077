/**
 * A set of pixels in one frame, as pairs of start and length over the pixels in reading order.
 * Runs are sorted, never touch, and may wrap from one row to the next.
 */
export type Runs = Uint32Array;

export const NO_RUNS: Runs = new Uint32Array(0);

/** The pixels of `bitmap` that are 128 or more. */
export function runsOf(bitmap: Uint8Array): Runs {
  const aligned = bitmap.byteOffset % 4 === 0;
  const quads = aligned
    ? new Int32Array(bitmap.buffer, bitmap.byteOffset, bitmap.length >> 2)
    : new Int32Array(0);
  const runs: number[] = [];
  for (let at = 0; at < bitmap.length; at++) {
    // Most of a mask is empty, so cross it four pixels at a time.
    if ((at & 3) === 0) {
      let quad = at >> 2;
      while (quad < quads.length && (quads[quad] & 0x80808080) === 0) quad++;
      at = quad << 2;
    }
    const start = at;
    while (at < bitmap.length && bitmap[at] >= 128) at++;
    if (at > start) runs.push(start, at - start);
  }
  return new Uint32Array(runs);
}

export function paintRuns(bitmap: Uint8Array, runs: Runs, value = 255): void {
  for (let i = 0; i < runs.length; i += 2) bitmap.fill(value, runs[i], runs[i] + runs[i + 1]);
}

export function countPixels(runs: Runs): number {
  let count = 0;
  for (let i = 1; i < runs.length; i += 2) count += runs[i];
  return count;
}

/** Calls `visit` with each run, cut at the ends of rows. */
export function forEachSpan(
  runs: Runs,
  width: number,
  visit: (y: number, x: number, length: number) => void,
): void {
  for (let i = 0; i < runs.length; i += 2) {
    const end = runs[i] + runs[i + 1];
    for (let at = runs[i]; at < end;) {
      const x = at % width;
      const length = Math.min(width - x, end - at);
      visit((at - x) / width, x, length);
      at += length;
    }
  }
}

/** Beyond every pixel, and still a small integer. */
const END = 2 ** 30 - 1;

/** Sweeps over the edges of both sets. Bit 0 of `kept` is for pixels in neither, 1 in `a` alone, 2 in `b` alone, 3 in both. */
function combine(a: Runs, b: Runs, kept: number): Runs {
  const result = new Uint32Array(a.length + b.length);
  let count = 0;
  let edgeA = a.length > 0 ? a[0] : END;
  let edgeB = b.length > 0 ? b[0] : END;
  for (let i = 0, j = 0; edgeA < END || edgeB < END;) {
    const at = Math.min(edgeA, edgeB);
    while (edgeA === at) edgeA = ++i === a.length ? END : a[i] + (i & 1) * at;
    while (edgeB === at) edgeB = ++j === b.length ? END : b[j] + (j & 1) * at;
    if (((kept >> ((i & 1) + 2 * (j & 1))) & 1) === (count & 1)) continue;
    result[count] = count & 1 ? at - result[count - 1] : at;
    count++;
  }
  return count === result.length ? result : result.slice(0, count);
}

export const union = (a: Runs, b: Runs): Runs => combine(a, b, 0b1110);
export const intersection = (a: Runs, b: Runs): Runs => combine(a, b, 0b1000);
export const difference = (a: Runs, b: Runs): Runs => combine(a, b, 0b0010);

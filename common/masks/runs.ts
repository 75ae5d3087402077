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
  return Uint32Array.from(runs);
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

/** Sweeps over the edges of both sets, keeping the pixels for which `keep` holds. */
function combine(a: Runs, b: Runs, keep: (inA: boolean, inB: boolean) => boolean): Runs {
  const edge = (runs: Runs, i: number): number =>
    i >= runs.length ? Infinity : i & 1 ? runs[i - 1] + runs[i] : runs[i];
  const result: number[] = [];
  for (let i = 0, j = 0; i < a.length || j < b.length;) {
    const at = Math.min(edge(a, i), edge(b, j));
    while (edge(a, i) === at) i++;
    while (edge(b, j) === at) j++;
    const open = result.length % 2 === 1;
    if (keep(i % 2 === 1, j % 2 === 1) !== open) result.push(open ? at - result[result.length - 1] : at);
  }
  return Uint32Array.from(result);
}

export const union = (a: Runs, b: Runs): Runs => combine(a, b, (inA, inB) => inA || inB);
export const intersection = (a: Runs, b: Runs): Runs => combine(a, b, (inA, inB) => inA && inB);
export const difference = (a: Runs, b: Runs): Runs => combine(a, b, (inA, inB) => inA && !inB);

import { floatAt, multiplyAdd } from '../shared/lanes';
import { loadFour, SamplePlane, storeEight } from './plane';

// An affine map as one pass along rows and one down columns (Catmull and Smith), so each axis is filtered once.

/** Samples that repeat each end of a row. */
const PAD = 8;
/** Places are in fixed point, with 32 bits after the point, and a filter has 2⁷ phases of eight taps. */
const ONE: f64 = 4294967296;
const PHASE_BITS = 7;
const HALF_PHASE: i64 = 1 << (31 - PHASE_BITS);

/** Sample (x, y) of the result comes from (xx·x + xy·y + x0, yx·x + yy·y + y0). */
@unmanaged
export class Resampling {
  xx: f32 = 0;
  xy: f32 = 0;
  x0: f32 = 0;
  yx: f32 = 0;
  yy: f32 = 0;
  y0: f32 = 0;
  /** For each phase, the weights of the samples from three before a place to four after it. */
  taps: usize = 0;
  /** Room for a row of floats and 32 more. */
  line: usize = 0;
  /** Room for `ringRows` rows of `ringStride` bytes: a power of two, and more than a row of the result draws on. */
  ring: usize = 0;
  ringRows: i32 = 0;
  ringStride: u32 = 0;
}

function fixed(place: f64): i64 {
  return ((place * ONE) as i64) + HALF_PHASE;
}

function tapsAt(taps: usize, place: i64): usize {
  return taps + ((((place as u32) >>> (32 - PHASE_BITS)) as usize) << 5);
}

/** Eight products, as four sums of two. */
function productsAt(line: usize, last: i32, taps: usize, place: i64): v128 {
  const from = floatAt(line, min(max((place >> 32) as i32, -4), last + 3) + PAD - 3);
  const weights = tapsAt(taps, place);
  return multiplyAdd(
    v128.load(from, 16),
    v128.load(weights, 16),
    f32x4.mul(v128.load(from), v128.load(weights)),
  );
}

function pairSums(a: v128, b: v128): v128 {
  return f32x4.add(f32x4.shuffle(a, b, 0, 2, 4, 6), f32x4.shuffle(a, b, 1, 3, 5, 7));
}

/** Moves row `v` of the source along itself, into the ring. */
function resampleRow(source: SamplePlane, map: Resampling, v: i32): void {
  const width = source.width;
  const line = map.line;
  const taps = map.taps;
  const isWide = source.bits > 8;
  const row = source.row(min(max(v, 0), source.height - 1));
  for (let x = 0; x < width; x += 4) v128.store(floatAt(line, PAD + x), loadFour(row, x, isWide));
  for (let x = 0; x < PAD; x += 4) {
    v128.store(floatAt(line, x), v128.load32_splat(floatAt(line, PAD)));
    v128.store(floatAt(line, PAD + width + x), v128.load32_splat(floatAt(line, PAD + width - 1)));
  }
  const shear = (map.xy as f64) / map.yy;
  const step = ((map.xx - shear * map.yx) * ONE) as i64;
  let place = fixed(map.x0 + shear * ((v as f64) - map.y0));
  const to = map.ring + (v & (map.ringRows - 1)) * map.ringStride;
  for (let x = 0; x < width; x += 4, place += 4 * step) {
    const first = pairSums(
      productsAt(line, width - 1, taps, place),
      productsAt(line, width - 1, taps, place + step),
    );
    const second = pairSums(
      productsAt(line, width - 1, taps, place + 2 * step),
      productsAt(line, width - 1, taps, place + 3 * step),
    );
    v128.store(floatAt(to, x), pairSums(first, second));
  }
}

/** Beyond its edges, the source repeats its nearest sample. The map turns by a few degrees at most. */
export function resamplePlane(source: SamplePlane, map: Resampling, result: SamplePlane): void {
  const width = result.width;
  const bits = result.bits;
  const taps = map.taps;
  const stride = map.ringStride as usize;
  const wrap = map.ringRows - 1;
  const rise = (map.yx as f64) * (width + 8);
  const step = ((map.yx as f64) * 8 * ONE) as i64;
  let next = (floor(map.y0 + min<f64>(rise, 0)) as i32) - 4;
  for (let y = 0; y < result.height; y++) {
    const start = map.y0 + (map.yy as f64) * y;
    for (const last = (floor(start + max<f64>(rise, 0)) as i32) + 5; next <= last; next++)
      resampleRow(source, map, next);
    const row = result.row(y);
    // Eight columns share the place of their middle.
    let place = fixed(start + 3.5 * map.yx);
    for (let x = 0; x < width; x += 8, place += step) {
      const column = floatAt(map.ring, x);
      const weights = tapsAt(taps, place);
      const top = ((place >> 32) as i32) - 3;
      let low = f32x4.splat(0);
      let high = low;
      for (let tap = 0; tap < 8; tap++) {
        const from = column + ((top + tap) & wrap) * stride;
        const weight = v128.load32_splat(floatAt(weights, tap));
        low = multiplyAdd(v128.load(from), weight, low);
        high = multiplyAdd(v128.load(from, 16), weight, high);
      }
      storeEight(row, x, width, bits, low, high);
    }
  }
}

import { floatAt, multiplyAdd } from '../shared/lanes';

// SSIM as Wang, Bovik, Sheikh and Simoncelli define it, for samples from 0 to 1.
const RADIUS = 5;
const TAPS = 2 * RADIUS + 1;
const C1: f32 = 0.0001;
const C2: f32 = 0.0009;

function vectorAt(base: usize, index: i32): usize {
  return base + ((index as usize) << 4);
}

function mirrored(index: i32, count: i32): i32 {
  const inside = index < 0 ? -1 - index : index < count ? index : 2 * count - 1 - index;
  return max(0, min(count - 1, inside));
}

/** Blurs a, b, a² + b² and ab along one row. */
function blurRow(out: usize, a: usize, b: usize, width: i32, taps: usize, padded: usize): void {
  for (let x = -RADIUS; x < width + RADIUS; x++) {
    const p = load<f32>(floatAt(a, mirrored(x, width)));
    const q = load<f32>(floatAt(b, mirrored(x, width)));
    v128.store(vectorAt(padded, x + RADIUS), f32x4(p, q, p * p + q * q, p * q));
  }
  for (let x = 0; x < width; x++) {
    let sum = f32x4.splat(0);
    for (let tap = 0; tap < TAPS; tap++) {
      sum = multiplyAdd(v128.load32_splat(floatAt(taps, tap)), v128.load(vectorAt(padded, x + tap)), sum);
    }
    v128.store(vectorAt(out, x), sum);
  }
}

function similarityOf(moments: v128): f32 {
  const p = f32x4.extract_lane(moments, 0);
  const q = f32x4.extract_lane(moments, 1);
  const variances = f32x4.extract_lane(moments, 2) - (p * p + q * q);
  const covariance = f32x4.extract_lane(moments, 3) - p * q;
  return ((2 * p * q + C1) * (2 * covariance + C2)) / ((p * p + q * q + C1) * (variances + C2));
}

/** Writes the SSIM around each pixel of two planes. `taps` is the window's 11 weights; `work` holds 12 × (width + 10) vectors. */
export function similarity(
  map: usize,
  a: usize,
  b: usize,
  width: i32,
  height: i32,
  taps: usize,
  work: usize,
): void {
  const line = vectorAt(work, TAPS * width);
  for (let y = 0, blurred = 0; y < height; y++) {
    for (; blurred < min(height, y + RADIUS + 1); blurred++) {
      const start = blurred * width;
      blurRow(
        vectorAt(work, (blurred % TAPS) * width),
        floatAt(a, start),
        floatAt(b, start),
        width,
        taps,
        line,
      );
    }
    memory.fill(line, 0, vectorAt(0, width));
    for (let tap = 0; tap < TAPS; tap++) {
      const row = vectorAt(work, (mirrored(y + tap - RADIUS, height) % TAPS) * width);
      const weight = v128.load32_splat(floatAt(taps, tap));
      for (let x = 0; x < width; x++) {
        v128.store(
          vectorAt(line, x),
          multiplyAdd(weight, v128.load(vectorAt(row, x)), v128.load(vectorAt(line, x))),
        );
      }
    }
    for (let x = 0; x < width; x++)
      store<f32>(floatAt(map, y * width + x), similarityOf(v128.load(vectorAt(line, x))));
  }
}

// A faint scratch still holds the picture, so it is corrected rather than replaced. Its opacity is taken to be a
// profile across it times a strength along it. That averages out the errors of the completion, which it is fitted to.
// A strip has a row for each step along the scratch.
import { clamp } from '../shared/flow';
import { floatAt } from '../shared/lanes';

/** What each step along a scratch keeps of its profile, of its strength and of the error that is left: reaches of 32, 4 and 5. */
const PROFILE_MEMORY: f32 = 0.969233;
const STRENGTH_MEMORY: f32 = 0.778801;
const ERROR_MEMORY: f32 = 0.818731;
const ROUNDS = 4;
/** A row whose completion is off by this much counts half. */
const FAR_OFF: f32 = 0.03;
/** The levels of a dark scratch and of a bright one. */
const DARK: f32 = 0.05;
const BRIGHT: f32 = 0.94;
/** Past this opacity too little of the picture is left to recover. */
const DENSEST: f32 = 0.85;
/** Under this opacity, what is left is the completion's own error. Where it is denser, it may be this many times as large. */
const CLEAR: f32 = 0.06;
const TOLERANCE: f32 = 5;

@unmanaged
class Sample {
  completed: f32 = 0;
  stored: f32 = 0;
  inside: f32 = 0;
  excess: f32 = 0;
  opacity: f32 = 0;
  /** What it would gain at full opacity, and at that of the profile. */
  room: f32 = 0;
  shape: f32 = 0;
  profile: f32 = 0;
  /** The same all along a row. */
  strength: f32 = 0;
  weight: f32 = 0;
  /** Two pairs of sums, whose ratios are wanted: one for the sample, and one for its row, in the row's first. */
  above: f32 = 0;
  below: f32 = 0;
  rowAbove: f32 = 0;
  rowBelow: f32 = 0;

  get ratio(): f32 {
    return this.above / (this.below + 1e-9);
  }

  get rowRatio(): f32 {
    return this.rowAbove / (this.rowBelow + 1e-9);
  }

  /** The picture that its opacity leaves. `colour` is the scratch's, or 0 if that only adds. */
  under(colour: f32): f32 {
    const share = this.opacity < DENSEST ? this.opacity : DENSEST;
    return colour > 0 ? (this.stored - share * colour) / (1 - share) : this.stored - this.opacity;
  }
}

const SAMPLE_BYTES = 56;

function sampleAt(samples: usize, index: i32): Sample {
  return changetype<Sample>(samples + index * SAMPLE_BYTES);
}

/** Exponential smoothing both ways along the strip, of the pair of floats at `pairs` in every `step`-th sample. */
function smoothPairs(pairs: usize, breadth: i32, count: i32, step: i32, keep: f32): void {
  const down = breadth * SAMPLE_BYTES;
  for (let i = breadth; i < count; i += step) carry(pairs + i * SAMPLE_BYTES, -down, keep);
  for (let i = count - breadth - step; i >= 0; i -= step) carry(pairs + i * SAMPLE_BYTES, down, keep);
}

function carry(pair: usize, from: i32, keep: f32): void {
  // The small constant keeps the sums out of the slow, denormal numbers.
  store<f32>(pair, load<f32>(pair) + keep * load<f32>(pair + from) + 1e-20);
  store<f32>(pair, load<f32>(pair, 4) + keep * load<f32>(pair + from, 4) + 1e-20, 4);
}

/** What is left of a row's field once it has been blurred. A scratch is sharp, and what a completion misses is mostly not. */
function sharpPart(field: usize, column: i32, breadth: i32): f32 {
  let sum = load<f32>(field) * 0.66;
  if (column > 0) sum -= load<f32>(field - SAMPLE_BYTES) * 0.24;
  if (column > 1) sum -= load<f32>(field - 2 * SAMPLE_BYTES) * 0.09;
  if (column + 1 < breadth) sum -= load<f32>(field + SAMPLE_BYTES) * 0.24;
  if (column + 2 < breadth) sum -= load<f32>(field + 2 * SAMPLE_BYTES) * 0.09;
  return sum;
}

function fitProfile(samples: usize, breadth: i32, count: i32, colour: f32): void {
  for (let i = 0; i < count; i++) {
    const own = sampleAt(samples, i);
    const gap = abs(colour - (own.opacity < DENSEST ? own.under(colour) : own.completed));
    own.room = colour > 0 ? copysign<f32>(clamp(gap, 0.05, Infinity), colour - 0.5) : 1;
    const gain = own.room * own.strength;
    own.above = own.inside * own.weight * own.excess * gain;
    own.below = own.inside * own.weight * gain * gain;
  }
  smoothPairs(samples + offsetof<Sample>('above'), breadth, count, 1, PROFILE_MEMORY);
  for (let i = 0; i < count; i++) {
    const own = sampleAt(samples, i);
    own.profile = own.inside * own.ratio;
    own.shape = own.room * own.profile;
  }
}

function fitStrength(samples: usize, breadth: i32, count: i32): void {
  for (let row = 0; row < count; row += breadth) {
    const first = sampleAt(samples, row);
    first.rowAbove = first.rowBelow = 0;
    for (let column = 0; column < breadth; column++) {
      const own = sampleAt(samples, row + column);
      if (own.inside === 0) continue;
      const shape = sharpPart(changetype<usize>(own) + offsetof<Sample>('shape'), column, breadth);
      const excess = sharpPart(changetype<usize>(own) + offsetof<Sample>('excess'), column, breadth);
      first.rowAbove += own.weight * (excess * shape + 1e-5);
      first.rowBelow += own.weight * (shape * shape + 1e-5);
    }
  }
  smoothPairs(samples + offsetof<Sample>('rowAbove'), breadth, count, breadth, STRENGTH_MEMORY);
  for (let row = 0; row < count; row += breadth) {
    const strength = max<f32>(0, sampleAt(samples, row).rowRatio);
    let squares: f32 = 0;
    for (let i = row; i < row + breadth; i++) {
      const own = sampleAt(samples, i);
      own.strength = strength;
      own.opacity = own.profile * strength;
      const error = own.excess - own.opacity * own.room;
      squares += error * error;
    }
    const weight: f32 = 1 / (squares / (breadth as f32) / (FAR_OFF * FAR_OFF) + 1);
    for (let i = row; i < row + breadth; i++) sampleAt(samples, i).weight = weight;
  }
}

/** Wiener weights: what differs from the completion by more than that errs is the scratch's own roughness. */
function recover(samples: usize, breadth: i32, count: i32, colour: f32, picture: usize): void {
  for (let row = 0; row < count; row += breadth) {
    const first = sampleAt(samples, row);
    first.rowAbove = first.rowBelow = 0;
    for (let i = row; i < row + breadth; i++) {
      const own = sampleAt(samples, i);
      const density = (own.opacity * own.opacity) / (CLEAR * CLEAR);
      const clearness = own.inside / (density * density + 1);
      const detail = own.under(colour) - own.completed;
      own.above = own.inside * detail * detail;
      own.below = own.inside;
      first.rowAbove += clearness * detail * detail;
      first.rowBelow += clearness + own.inside * 0.02;
    }
  }
  smoothPairs(samples + offsetof<Sample>('above'), breadth, count, 1, ERROR_MEMORY);
  smoothPairs(samples + offsetof<Sample>('rowAbove'), breadth, count, breadth, ERROR_MEMORY);
  for (let row = 0; row < count; row += breadth) {
    const tolerated = TOLERANCE * sampleAt(samples, row).rowRatio;
    for (let i = row; i < row + breadth; i++) {
      const own = sampleAt(samples, i);
      const trust = clamp((DENSEST - own.opacity) / 0.2, 0, 1) * clamp(tolerated / (own.ratio + 1e-9), 0, 1);
      store<f32>(floatAt(picture, i), own.completed + trust * (own.under(colour) - own.completed));
    }
  }
}

export function stripBytes(count: i32): i32 {
  return count * (12 + SAMPLE_BYTES);
}

/**
 * `planes` has `stripBytes`, and starts with the completed samples, the stored ones, and 1 for each that is under the
 * mask. The first become the picture under the scratch. Unless it `isLight`, the scratch only adds.
 */
export function unblend(planes: usize, breadth: i32, count: i32, isLight: bool): void {
  const samples = floatAt(planes, 3 * count);
  let lean: f32 = 0;
  for (let i = 0; i < count; i++) {
    const own = sampleAt(samples, i);
    own.completed = load<f32>(floatAt(planes, i));
    own.stored = load<f32>(floatAt(planes, count + i));
    own.inside = load<f32>(floatAt(planes, 2 * count + i));
    own.excess = own.stored - own.completed;
    own.opacity = own.strength = own.weight = 1;
    lean += own.excess * abs(own.excess);
  }
  const colour: f32 = !isLight ? 0 : lean > 0 ? BRIGHT : DARK;
  for (let round = 0; round < ROUNDS; round++) {
    fitProfile(samples, breadth, count, colour);
    fitStrength(samples, breadth, count);
  }
  recover(samples, breadth, count, colour, planes);
}

import { multiplyAdd } from '../shared/lanes';

/**
 * A convolution of maps whose channels lie together. Each output pixel reads `taps` rows of `run` floats, and
 * `weights` has `channels` floats, a multiple of 8, for each of those. Distances are in bytes.
 */
@unmanaged
export class Convolution {
  input: usize = 0;
  /** From one of the rows that a pixel reads to the next; and from one output pixel's corner to the next, across and down. */
  tapStep: u32 = 0;
  inputAcross: u32 = 0;
  inputDown: u32 = 0;
  taps: i32 = 0;
  run: i32 = 0;
  output: usize = 0;
  outputAcross: u32 = 0;
  outputDown: u32 = 0;
  channels: i32 = 0;
  /** Of the output. The width is at least 4. */
  width: i32 = 0;
  height: i32 = 0;
}

function storePair(at: usize, low: v128, high: v128, leak: v128): void {
  v128.store(at, f32x4.pmax(low, f32x4.mul(low, leak)));
  v128.store(at, f32x4.pmax(high, f32x4.mul(high, leak)), 16);
}

/** Eight channels of four pixels. */
function convolveBlock(
  shape: Convolution,
  input: usize,
  weights: usize,
  biases: usize,
  leak: v128,
  output: usize,
): void {
  const across = shape.inputAcross;
  const weightStep = (shape.channels as usize) << 2;
  const runBytes = (shape.run as usize) << 2;
  let a0 = biases ? v128.load(biases) : f32x4.splat(0);
  let a1 = biases ? v128.load(biases, 16) : f32x4.splat(0);
  let b0 = a0,
    b1 = a1,
    c0 = a0,
    c1 = a1,
    d0 = a0,
    d1 = a1;
  for (let tap = shape.taps; tap > 0; tap--, input += shape.tapStep) {
    for (let at = input, end = input + runBytes; at < end; at += 4, weights += weightStep) {
      const low = v128.load(weights);
      const high = v128.load(weights, 16);
      let value = v128.load32_splat(at);
      a0 = multiplyAdd(value, low, a0);
      a1 = multiplyAdd(value, high, a1);
      value = v128.load32_splat(at + across);
      b0 = multiplyAdd(value, low, b0);
      b1 = multiplyAdd(value, high, b1);
      value = v128.load32_splat(at + 2 * across);
      c0 = multiplyAdd(value, low, c0);
      c1 = multiplyAdd(value, high, c1);
      value = v128.load32_splat(at + 3 * across);
      d0 = multiplyAdd(value, low, d0);
      d1 = multiplyAdd(value, high, d1);
    }
  }
  storePair(output, a0, a1, leak);
  storePair(output + shape.outputAcross, b0, b1, leak);
  storePair(output + 2 * shape.outputAcross, c0, c1, leak);
  storePair(output + 3 * shape.outputAcross, d0, d1, leak);
}

/** Sets the output, with what is negative times `leak`, as in a leaky rectifier: 1 leaves it. `biases` may be 0 for none. */
export function convolve(shape: Convolution, weights: usize, biases: usize, leak: f32): void {
  for (let y = 0; y < shape.height; y++) {
    for (let next = 0; next < shape.width; next += 4) {
      const x = min(next, shape.width - 4) as usize;
      const input = shape.input + (y as usize) * shape.inputDown + x * shape.inputAcross;
      const output = shape.output + (y as usize) * shape.outputDown + x * shape.outputAcross;
      for (let first: usize = 0; first < (shape.channels as usize) << 2; first += 32)
        convolveBlock(
          shape,
          input,
          weights + first,
          biases ? biases + first : 0,
          f32x4.splat(leak),
          output + first,
        );
    }
  }
}

function addPair(at: usize, low: v128, high: v128): void {
  v128.store(at, f32x4.add(v128.load(at), low));
  v128.store(at, f32x4.add(v128.load(at, 16), high), 16);
}

/** Eight channels of four weights, along one row. */
function correlateBlock(shape: Convolution, input: usize, output: usize, sums: usize): void {
  const inputAcross = shape.inputAcross;
  const outputAcross = shape.outputAcross;
  let a0 = f32x4.splat(0);
  let a1 = a0,
    b0 = a0,
    b1 = a0,
    c0 = a0,
    c1 = a0,
    d0 = a0,
    d1 = a0;
  for (let x = shape.width; x > 0; x--, input += inputAcross, output += outputAcross) {
    const low = v128.load(output);
    const high = v128.load(output, 16);
    let value = v128.load32_splat(input);
    a0 = multiplyAdd(value, low, a0);
    a1 = multiplyAdd(value, high, a1);
    value = v128.load32_splat(input, 4);
    b0 = multiplyAdd(value, low, b0);
    b1 = multiplyAdd(value, high, b1);
    value = v128.load32_splat(input, 8);
    c0 = multiplyAdd(value, low, c0);
    c1 = multiplyAdd(value, high, c1);
    value = v128.load32_splat(input, 12);
    d0 = multiplyAdd(value, low, d0);
    d1 = multiplyAdd(value, high, d1);
  }
  const step = (shape.channels as usize) << 2;
  addPair(sums, a0, a1);
  addPair(sums + step, b0, b1);
  addPair(sums + 2 * step, c0, c1);
  addPair(sums + 3 * step, d0, d1);
}

/**
 * For fitting: with the gradient of a loss in the place of the output, adds that of the weights to `sums`, and that
 * of the biases to `biasSums` unless it is 0. The run must be a multiple of 4.
 */
export function correlate(shape: Convolution, sums: usize, biasSums: usize): void {
  const channelBytes = (shape.channels as usize) << 2;
  for (let y: usize = 0; y < (shape.height as usize); y++) {
    const output = shape.output + y * shape.outputDown;
    let weight = sums;
    for (let tap: usize = 0; tap < (shape.taps as usize); tap++) {
      const input = shape.input + y * shape.inputDown + tap * shape.tapStep;
      for (let i: usize = 0; i < (shape.run as usize) << 2; i += 16, weight += 4 * channelBytes) {
        for (let first: usize = 0; first < channelBytes; first += 32)
          correlateBlock(shape, input + i, output + first, weight + first);
      }
    }
    if (!biasSums) continue;
    for (let x = 0, at = output; x < shape.width; x++, at += shape.outputAcross) {
      for (let first: usize = 0; first < channelBytes; first += 32)
        addPair(biasSums + first, v128.load(at + first), v128.load(at + first, 16));
    }
  }
}

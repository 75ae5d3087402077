// Poisson blending (Pérez, Gangnet and Blake), screened, with an anisotropic thin-plate prior.
import { mix } from '../shared/flow';
import { fourthsOf, multiplyAdd } from '../shared/lanes';
import { COLOUR, evidenceAt, meanOf, PRECISION, STEP_DOWN, STEP_RIGHT, surenessOf } from './evidence';
import { Image, lastLane, scaled } from './image';
import { followEdges, measureStructure } from './structure';
import {
  BEND,
  COMPLIANCE,
  DIAGONAL,
  DOWN,
  finishSystem,
  PLANES,
  RESIDUALS,
  RIGHT,
  solve,
  System,
  VALUES,
} from './system';

const SYSTEM_BYTES = 64;
const DEEP = 4;
/** The weights of a pixel's ties: to its neighbours with no evidence, to the colour seen, and to the Laplace fill. */
const LEAST_TIE: f32 = 3;
const ANCHOR: f32 = 0.02;
const LEASH: f32 = 1e-5;

/** Two rows of a plane and a little more, in whole cache lines. */
function guardBytes(image: Image): usize {
  return ((image.stride >> 1) + 96) & -64;
}

/** An odd number of cache lines, which spreads the planes over the cache's sets. */
function planeBytes(image: Image): usize {
  return (((image.bytes >> 2) + 63 + guardBytes(image)) & -64) | 64;
}

/** The size of the scratch that `fill` needs: the system, its planes and its lists, and the structure tensors. */
export function fillBytes(image: Image): u32 {
  return SYSTEM_BYTES + guardBytes(image) + (PLANES + 1) * planeBytes(image) + image.bytes + 64;
}

function layOut(image: Image, scratch: usize): System {
  const system = changetype<System>(scratch);
  memory.fill(scratch, 0, SYSTEM_BYTES + guardBytes(image) + PLANES * planeBytes(image));
  system.origin = scratch + SYSTEM_BYTES + guardBytes(image);
  system.stride = image.stride >> 2;
  system.planeBytes = planeBytes(image);
  system.stencils = system.stencilsEnd = system.origin + system.plane(PLANES);
  system.unknowns = system.unknownsEnd = system.stencils + (system.planeBytes >> 1);
  return system;
}

/** A bit for each of four pixels, from the one at `offset`, that is in the target and unknown. */
function unknownAmong(target: Image, offset: usize): i32 {
  const at = target.pixels + offset;
  const known = fourthsOf(v128.load(at), v128.load(at, 16), v128.load(at, 32), v128.load(at, 48));
  const left = min(4, ((target.bytes - offset) >> 4) as i32);
  return i32x4.bitmask(f32x4.le(known, f32x4.splat(0))) & ((1 << left) - 1);
}

/** Lists the fours that have an unknown pixel, and flags in `BEND` those whose stencils can touch one. */
function listUnknowns(system: System, target: Image): void {
  const stride = system.stride;
  for (let offset: usize = 0; offset < target.bytes; offset += 64) {
    const lanes = unknownAmong(target, offset);
    if (lanes === 0) continue;
    const at = system.origin + (offset >> 2);
    store<usize>(system.unknownsEnd, at);
    system.unknownsEnd += 4;
    system.unknownPixels += popcnt(lanes);
    for (let row = at + system.plane(BEND) - 2 * stride, rows = 5; rows > 0; rows--, row += stride) {
      store<f32>((row - 8) & -16, 1);
      store<f32>((row + 6) & -16, 1);
      store<f32>((row + 20) & -16, 1);
    }
  }
}

function addStencils(system: System, target: Image, tensors: usize): void {
  for (let index = 0, at = system.origin; index < target.width * target.height; index += 4, at += 16) {
    if (load<i32>(at + system.plane(BEND)) === 0) continue;
    followEdges(target, tensors, index, system);
    store<usize>(system.stencilsEnd, at);
    system.stencilsEnd += 4;
  }
}

/** Sets the tie at `tie` from the step in `record`, and returns how that step pulls. */
function tieBy(record: usize, step: usize, tie: usize): v128 {
  const precision = load<f32>(record + PRECISION + (step >> 2));
  store<f32>(tie, precision + LEAST_TIE);
  return scaled(v128.load(record + step), precision / (load<f32>(record + step, 12) + 1e-20));
}

function storeChannels(at: usize, plane: usize, pixel: v128): void {
  v128.store32_lane(at, pixel, 0);
  v128.store32_lane(at + plane, pixel, 1);
  v128.store32_lane(at + 2 * plane, pixel, 2);
}

/** Ties each unknown pixel to its neighbours by the steps between them, and to its own colour. */
// prettier-ignore
function addTies(system: System, target: Image, evidence: usize): void {
  const stride = target.stride, bytes = target.bytes, pixels = target.pixels, origin = system.origin, plane = system.planeBytes;
  for (let row: usize = 0; row < bytes; row += stride) {
    for (let offset = row; offset < row + stride; offset += 16) {
      if (load<f32>(pixels + offset, 12) > 0) continue;
      const at = origin + (offset >> 2), record = evidenceAt(evidence, offset);
      const right = at + RIGHT * plane, down = at + DOWN * plane;
      const anchor = ANCHOR * load<f32>(record, PRECISION);
      // Where a hole runs out of the box, only the Laplace fill knows what lies beyond.
      const leash = LEASH / load<f32>(at + COMPLIANCE * plane);
      let pull = multiplyAdd(meanOf(v128.load(record, COLOUR)), f32x4.splat(anchor), scaled(v128.load(pixels + offset), leash));
      if (offset > row) pull = f32x4.add(pull, tieBy(evidenceAt(evidence, offset - 16), STEP_RIGHT, right - 4));
      if (row > 0) pull = f32x4.add(pull, tieBy(evidenceAt(evidence, offset - stride), STEP_DOWN, down - (stride >> 2)));
      if (offset + 16 < row + stride) pull = f32x4.sub(pull, tieBy(record, STEP_RIGHT, right));
      if (row + stride < bytes) pull = f32x4.sub(pull, tieBy(record, STEP_DOWN, down));
      store<f32>(at + DIAGONAL * plane, anchor + leash);
      storeChannels(at + RESIDUALS * plane, plane, pull);
    }
  }
}

/** The share of the hole that no frame shows, and that lies at least `DEEP` pixels from what is known. */
function blindShare(estimate: Image): f32 {
  const across = (DEEP as usize) << 4;
  const down = (DEEP as usize) * estimate.stride;
  let unknown: f32 = 1;
  let blind: f32 = 0;
  for (let row = DEEP; row < estimate.height - DEEP; row++) {
    for (let at = estimate.at(DEEP, row); at < estimate.at(estimate.width - DEEP, row); at += 16) {
      if (load<f32>(at, 12) === 1) continue;
      const sideways = f32x4.pmax(v128.load(at - across), v128.load(at + across));
      const around = f32x4.pmax(sideways, f32x4.pmax(v128.load(at - down), v128.load(at + down)));
      unknown++;
      if (load<f32>(at, 12) < 0.1 && lastLane(around) < 1) blind++;
    }
  }
  return blind / unknown;
}

/** A wide fill magnifies the grain of its ring into flicker, so it starts from the ring as the other frames show it. */
function setValues(system: System, estimate: Image, evidence: usize): void {
  const calm = min<f32>(0.9, 5 * blindShare(estimate));
  const plane = system.planeBytes;
  const pixels = estimate.pixels;
  for (
    let at: usize = 0, to = system.origin + VALUES * plane, end = estimate.bytes;
    at < end;
    at += 16, to += 4
  ) {
    let pixel = v128.load(pixels + at);
    const record = evidenceAt(evidence, at);
    if (calm > 0 && lastLane(pixel) >= 1)
      pixel = mix(pixel, meanOf(v128.load(record, COLOUR)), calm * surenessOf(record));
    storeChannels(to, plane, pixel);
  }
}

function writeValues(system: System, target: Image, estimate: Image): void {
  const plane = system.planeBytes;
  for (let entry = system.unknowns; entry < system.unknownsEnd; entry += 4) {
    const offset = (load<usize>(entry) - system.origin) << 2;
    for (let lanes = unknownAmong(target, offset); lanes; lanes &= lanes - 1) {
      const from = load<usize>(entry) + VALUES * plane + (ctz(lanes) << 2);
      const to = estimate.pixels + offset + (ctz(lanes) << 4);
      store<f32>(to, load<f32>(from));
      store<f32>(to, load<f32>(from + plane), 4);
      store<f32>(to, load<f32>(from + 2 * plane), 8);
    }
  }
}

/**
 * Improves the estimate of the target's unknown pixels. One least-squares problem weighs what other frames show
 * (their colours, and above all their steps, which flicker leaves alone) against carrying on the edges around the hole.
 * `heedGuess` is how far the estimate's own edges count where no frame shows them.
 */
export function fill(
  target: Image,
  evidence: usize,
  estimate: Image,
  heedGuess: f32,
  iterations: i32,
  tolerance: f32,
  scratch: usize,
): void {
  const system = layOut(target, scratch);
  const tensors = system.stencils + system.planeBytes;
  measureStructure(estimate, heedGuess, tensors);
  // The last four may run past the last pixel.
  memory.fill(tensors + target.bytes, 0, 48);
  listUnknowns(system, target);
  addStencils(system, target, tensors);
  addTies(system, target, evidence);
  finishSystem(system);
  setValues(system, estimate, evidence);
  // Colour is smoother than luma, and matters less.
  for (let channel = 0; channel < 3; channel++)
    solve(system, channel, channel === 0 ? iterations : (iterations + 1) >> 1, tolerance);
  writeValues(system, target, estimate);
}

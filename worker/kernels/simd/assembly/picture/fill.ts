// Poisson blending (Pérez, Gangnet and Blake), screened, with an anisotropic thin-plate prior.
import { mix } from '../shared/flow';
import { floatAt, multiplyAdd } from '../shared/lanes';
import { COLOUR, evidenceAt, meanOf, PRECISION, STEP_DOWN, STEP_RIGHT, surenessOf } from './evidence';
import { Image, lastLane, scaled, withLastLane } from './image';
import { followEdges, measureStructure } from './structure';
import {
  Arm,
  ARM_BYTES,
  solve,
  Stencil,
  STENCIL_BYTES,
  System,
  TENSION,
  Unknown,
  UNKNOWN_BYTES,
} from './system';

/** The system's record ends with room for one pixel's eight weights. */
const SYSTEM_BYTES = 64;
const WEIGHTS_BYTES = 32;
const LARGEST_STENCIL = 80;
/** Weights under this are dropped: most pixels use three or four of the eight directions. */
const NEGLIGIBLE: f32 = 0.02;
const DEEP = 4;
/** The weights of a pixel's ties: to its edge, to its neighbours with no evidence, to the colour seen, and to the Laplace fill. */
const STIFFNESS: f32 = 5;
const LEAST_TIE: f32 = 3;
const ANCHOR: f32 = 0.02;
const LEASH: f32 = 1e-5;

function guardBytes(image: Image): usize {
  return 2 * image.stride + 32;
}

/** The size of the scratch that `fill` needs. */
export function fillBytes(image: Image): u32 {
  return (
    SYSTEM_BYTES +
    4 * guardBytes(image) +
    4 * image.bytes +
    (image.bytes >> 4) * (LARGEST_STENCIL + UNKNOWN_BYTES)
  );
}

function layOut(image: Image, scratch: usize): System {
  const system = changetype<System>(scratch);
  const buffer = image.bytes + guardBytes(image);
  memory.fill(scratch + SYSTEM_BYTES, 0, 3 * buffer + guardBytes(image));
  system.stride = image.stride;
  system.values = scratch + SYSTEM_BYTES + guardBytes(image);
  system.direction = system.values + buffer;
  system.product = system.direction + buffer;
  system.stencils = system.stencilsEnd = system.product + buffer + image.bytes;
  system.unknowns = system.unknownsEnd = system.stencils + (image.bytes >> 4) * LARGEST_STENCIL;
  return system;
}

/** Flags, in `product`, each pixel whose stencil can touch an unknown one. */
function flagSurroundings(system: System, target: Image): void {
  for (let at: usize = 0; at < target.bytes; at += 16) {
    if (load<f32>(target.pixels + at, 12) > 0) continue;
    store<f32>(system.product + at, 1, 4);
    for (let direction = 0; direction < 8; direction++) {
      store<f32>(system.product + at + system.reach(direction), 1, 4);
      store<f32>(system.product + at - system.reach(direction), 1, 4);
    }
  }
}

/** Gives the newest stencil, of the pixel at `offset`, its arms. Returns their end: a stencil that touches no unknown pixel needs none. */
function addArms(system: System, target: Image, offset: usize, weights: usize): usize {
  const first = system.stencilsEnd + STENCIL_BYTES;
  let end = first;
  let known = load<f32>(target.pixels + offset, 12);
  for (let direction = 0; direction < 8; direction++) {
    const arm = changetype<Arm>(end);
    arm.weight = load<f32>(floatAt(weights, direction));
    arm.reach = system.reach(direction);
    if (arm.weight < NEGLIGIBLE) continue;
    known *=
      load<f32>(target.pixels + offset + arm.reach, 12) * load<f32>(target.pixels + offset - arm.reach, 12);
    end += ARM_BYTES;
  }
  return known > 0 ? first : end;
}

/** Leaves each pixel's stiffness in `product`. */
function addStencils(system: System, target: Image, tensors: usize): void {
  const weights = changetype<usize>(system) + SYSTEM_BYTES - WEIGHTS_BYTES;
  flagSurroundings(system, target);
  for (let row = 0, at: usize = 0; row < target.height; row++) {
    for (let column = 0; column < target.width; column++, at += 16) {
      if (load<f32>(system.product + at, 4) === 0) continue;
      const stencil = changetype<Stencil>(system.stencilsEnd);
      stencil.offset = at;
      stencil.stiffness = STIFFNESS / followEdges(target, tensors, column, row, weights);
      store<f32>(system.product + at, stencil.stiffness);
      system.stencilsEnd = stencil.end = addArms(system, target, at, weights);
    }
  }
}

/** Ties an unknown pixel to a neighbour by the step between them, which is kept in `record`. */
function tie(unknown: Unknown, record: usize, step: usize, sign: f32): f32 {
  const precision = load<f32>(record + PRECISION + (step >> 2));
  v128.store(
    unknown.residual,
    multiplyAdd(meanOf(v128.load(record + step)), f32x4.splat(sign * precision), v128.load(unknown.residual)),
  );
  return precision + LEAST_TIE;
}

function addUnknowns(system: System, target: Image, evidence: usize): void {
  for (let row = 0, at: usize = 0; row < target.height; row++) {
    for (let column = 0; column < target.width; column++, at += 16) {
      if (load<f32>(target.pixels + at, 12) > 0) continue;
      const unknown = changetype<Unknown>(system.unknownsEnd);
      const record = evidenceAt(evidence, at);
      const stiffness = load<f32>(system.product + at);
      const anchor = ANCHOR * load<f32>(record, PRECISION);
      // Where a hole runs out of the box, only the Laplace fill knows what lies beyond.
      const leash = LEASH * stiffness;
      unknown.offset = at;
      v128.store(
        unknown.residual,
        multiplyAdd(
          meanOf(v128.load(record, COLOUR)),
          f32x4.splat(anchor),
          scaled(v128.load(target.pixels + at), leash),
        ),
      );
      unknown.left = column > 0 ? tie(unknown, evidenceAt(evidence, at - 16), STEP_RIGHT, 1) : 0;
      unknown.above = row > 0 ? tie(unknown, evidenceAt(evidence, at - target.stride), STEP_DOWN, 1) : 0;
      unknown.right = column + 1 < target.width ? tie(unknown, record, STEP_RIGHT, -1) : 0;
      unknown.below = row + 1 < target.height ? tie(unknown, record, STEP_DOWN, -1) : 0;
      unknown.total = unknown.left + unknown.right + unknown.above + unknown.below + anchor + leash;
      unknown.preconditioner = 1 / (unknown.total + stiffness * (1.3 + 2 * TENSION));
      v128.store(unknown.residual, withLastLane(v128.load(unknown.residual), 0));
      system.unknownsEnd += UNKNOWN_BYTES;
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
  for (let at: usize = 0; at < estimate.bytes; at += 16) {
    const pixel = v128.load(estimate.pixels + at);
    const record = evidenceAt(evidence, at);
    const share: f32 = lastLane(pixel) < 1 ? 0 : calm * surenessOf(record);
    v128.store(system.values + at, withLastLane(mix(pixel, meanOf(v128.load(record, COLOUR)), share), 0));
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
  const tensors = system.stencils - target.bytes;
  measureStructure(estimate, heedGuess, tensors);
  addStencils(system, target, tensors);
  addUnknowns(system, target, evidence);

  setValues(system, estimate, evidence);
  solve(system, iterations, tolerance);
  for (let at = system.unknowns; at < system.unknownsEnd; at += UNKNOWN_BYTES) {
    const offset = changetype<Unknown>(at).offset;
    v128.store(
      estimate.pixels + offset,
      withLastLane(v128.load(system.values + offset), load<f32>(estimate.pixels + offset, 12)),
    );
  }
}

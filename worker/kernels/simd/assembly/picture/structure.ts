// The structure tensor (Förstner and Gülch), which steers smoothing along edges as in Weickert's anisotropic diffusion.
import { firstsOf, fourthsOf, multiplyAdd, secondsOf, thirdsOf } from '../shared/lanes';
import { blur, TINY } from './blur';
import { colourSums, Image, lastLanes, scaled } from './image';
import { ARMS, COMPLIANCE, directionX, directionY, DIRECTIONS, PULL, System, TENSION } from './system';

/** How slowly an edge is forgotten, from one pixel to the next. */
const EDGE_MEMORY: f32 = 0.7;
/** What a long step costs even along an edge. */
const STEP_COST: f32 = 0.02;
/** The squared gradient of a picture that counts as flat. */
const FLAT: f32 = 2e-6;
/** The share of the change across an edge that is expected along it too; and at the box's rim, where stencils are cut. */
const LEAK: f32 = 0.03;
const RIM_LEAK: f32 = 3;

/** The weight of a pixel's tie to its edge, times the variance that is expected of it. */
const STIFFNESS: f32 = 5;
/** A direction with less than this share of a pixel's weight is dropped. */
const NEGLIGIBLE: f32 = 0.02;

/** The local structure tensor (xx, xy, yy, weight) of an estimate, heeding each pixel as far as it is known. */
export function measureStructure(estimate: Image, heedGuess: f32, tensors: usize): void {
  const stride = estimate.stride;
  const pixels = estimate.pixels;
  const tiny = f32x4.splat(TINY);
  for (let at: usize = 0; at < stride; at += 16) v128.store(tensors + at, tiny);
  for (let row = stride, bytes = estimate.bytes; row < bytes; row += stride) {
    let a = v128.load(pixels + row - stride);
    let c = v128.load(pixels + row);
    v128.store(tensors + row, tiny);
    for (let at = row + 16; at < row + stride; at += 16) {
      const b = v128.load(pixels + at - stride);
      const d = v128.load(pixels + at);
      // Twice the gradient.
      const x = f32x4.add(f32x4.sub(d, a), f32x4.sub(b, c));
      const y = f32x4.sub(f32x4.sub(d, a), f32x4.sub(b, c));
      const known = lastLanes(f32x4.pmin(f32x4.pmin(a, b), f32x4.pmin(c, d)));
      const tensor = colourSums(f32x4.mul(x, x), f32x4.mul(x, y), f32x4.mul(y, y), f32x4(4, 0, 0, 0));
      v128.store(
        tensors + at,
        multiplyAdd(tensor, scaled(f32x4.add(known, f32x4.splat(heedGuess)), 0.25), tiny),
      );
      a = b;
      c = d;
    }
  }
  blur(estimate, tensors, EDGE_MEMORY);
}

/** Each tensor sits on a pixel's upper left corner, so this is the sum of the two that face each other. */
function tensorAt(at: usize, stride: usize, hasOpposite: i32): v128 {
  return hasOpposite ? f32x4.add(v128.load(at), v128.load(at + stride, 16)) : v128.load(at);
}

/**
 * Writes the stencils of four pixels, from the `index`-th in reading order. Their weights favour the direction in
 * which the picture changes least, and their stiffness falls as it changes along that too.
 */
// prettier-ignore
export function followEdges(image: Image, tensors: usize, index: i32, system: System): void {
  const one = f32x4.splat(1), width = f32x4.splat(image.width as f32), stride = image.stride;
  const indices = f32x4.add(f32x4.splat(index as f32), f32x4(0, 1, 2, 3));
  const rows = f32x4.floor(f32x4.div(indices, width)), columns = f32x4.sub(indices, f32x4.mul(rows, width));
  const toRight = f32x4.sub(f32x4.sub(width, one), columns), below = f32x4.sub(f32x4.splat((image.height - 1) as f32), rows);
  const roomX = f32x4.pmin(columns, toRight), roomY = f32x4.pmin(rows, below);
  const opposites = i32x4.bitmask(f32x4.ge(f32x4.pmin(toRight, below), one));
  tensors += (index as usize) << 4;
  const a = tensorAt(tensors, stride, opposites & 1), b = tensorAt(tensors + 16, stride, opposites & 2);
  const c = tensorAt(tensors + 32, stride, opposites & 4), d = tensorAt(tensors + 48, stride, opposites & 8);
  const share = f32x4.div(one, f32x4.add(fourthsOf(a, b, c, d), f32x4.splat(1e-9)));
  const xx = multiplyAdd(firstsOf(a, b, c, d), share, f32x4.splat(FLAT));
  const xy = scaled(f32x4.mul(secondsOf(a, b, c, d), share), 2);
  const yy = multiplyAdd(thirdsOf(a, b, c, d), share, f32x4.splat(FLAT));
  const trace = f32x4.add(xx, yy);

  const at = system.origin + ((index as usize) << 2);
  let total = f32x4.splat(1e-9);
  for (let direction = 0; direction < DIRECTIONS; direction++) {
    const x = directionX(direction) as f32, y = directionY(direction) as f32;
    let change = scaled(trace, STEP_COST * (x * x + y * y) * (x * x + y * y));
    change = multiplyAdd(xx, f32x4.splat(x * x), multiplyAdd(xy, f32x4.splat(x * y), multiplyAdd(yy, f32x4.splat(y * y), change)));
    const fits = v128.and(f32x4.le(f32x4.splat(abs(x)), roomX), f32x4.le(f32x4.splat(y), roomY));
    const affinity = v128.and(f32x4.div(f32x4.mul(trace, trace), f32x4.mul(change, change)), fits);
    v128.store(at + system.plane(ARMS + direction), affinity);
    total = f32x4.add(total, affinity);
  }

  const gap = f32x4.sub(xx, yy);
  const alongEdge = scaled(f32x4.abs(f32x4.sub(trace, f32x4.sqrt(multiplyAdd(gap, gap, f32x4.mul(xy, xy))))), 0.5);
  const leak = f32x4.add(f32x4.splat(LEAK), v128.and(f32x4.splat(RIM_LEAK), f32x4.lt(f32x4.pmin(roomX, roomY), one)));
  const compliance = scaled(multiplyAdd(trace, leak, alongEdge), 1 / STIFFNESS);
  const stiffness = f32x4.div(one, compliance);
  const scale = f32x4.div(scaled(stiffness, 0.5), total), least = scaled(total, NEGLIGIBLE);
  let pull = scaled(stiffness, TENSION);
  for (let direction = 0; direction < DIRECTIONS; direction++) {
    const affinity = v128.load(at + system.plane(ARMS + direction));
    const arm = v128.and(f32x4.mul(affinity, scale), f32x4.ge(affinity, least));
    v128.store(at + system.plane(ARMS + direction), arm);
    pull = multiplyAdd(arm, f32x4.splat(2), pull);
  }
  v128.store(at + system.plane(PULL), pull);
  v128.store(at + system.plane(COMPLIANCE), compliance);
}

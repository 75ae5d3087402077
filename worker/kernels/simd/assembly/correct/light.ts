import { mix } from '../shared/flow';
import { floatAt, multiplyAdd } from '../shared/lanes';
import { loadFour, SamplePlane, storeEight } from './plane';

/** Sets `means` to the mean of each box of `across` × `down` samples, from the top left. `sums` holds a row of floats. */
// prettier-ignore
export function shrinkPlane(
  plane: SamplePlane, across: f32, down: f32, columns: i32, rows: i32, means: usize, sums: usize,
): void {
  const width = plane.width, isWide = plane.bits > 8;
  for (let row = 0; row < rows; row++) {
    const top = min(((row as f32) * down) as i32, plane.height - 1);
    const bottom = min(max((((row + 1) as f32) * down) as i32, top + 1), plane.height);
    memory.fill(sums, 0, 4 * width + 16);
    for (let y = top; y < bottom; y++) {
      const samples = plane.row(y);
      for (let x = 0; x < width; x += 4)
        v128.store(floatAt(sums, x), f32x4.add(v128.load(floatAt(sums, x)), loadFour(samples, x, isWide)));
    }
    for (let column = 0; column < columns; column++, means += 4) {
      const left = min(((column as f32) * across) as i32, width - 1);
      const right = min(max((((column + 1) as f32) * across) as i32, left + 1), width);
      let sum: f32 = 0;
      for (let x = left; x < right; x++) sum += load<f32>(floatAt(sums, x));
      store<f32>(means, sum / (((right - left) * (bottom - top)) as f32));
    }
  }
}

/** A change of one plane's light, on a grid whose outer nodes lie on the plane's edges. */
@unmanaged
export class Relighting {
  columns: i32 = 0;
  rows: i32 = 0;
  /** Four floats a node: the factor of the sample, the factor of the guide, an offset, and one that is not used. */
  nodes: usize = 0;
  /** The picture's first plane, and how much finer it is, as powers of two. */
  guide: SamplePlane = changetype<SamplePlane>(0);
  shiftX: i32 = 0;
  shiftY: i32 = 0;
  /** Where the guide is this dark nothing changes, so black borders stay black. The change is whole `ramp` above it. */
  black: f32 = 0;
  ramp: f32 = 0;
}

function guideAt(row: usize, x: i32, shift: i32, isWide: bool): v128 {
  if (shift === 0) return loadFour(row, x, isWide);
  const first = loadFour(row, x << shift, isWide);
  const second = loadFour(row, (x + 2) << shift, isWide);
  return f32x4.shuffle(first, second, 0, 2, 4, 6);
}

function changeOf(value: v128, guide: v128, factors: v128, black: v128, slope: v128): v128 {
  const offset = f32x4.shuffle(factors, factors, 2, 2, 2, 2);
  const fromGuide = multiplyAdd(guide, f32x4.shuffle(factors, factors, 1, 1, 1, 1), offset);
  const change = multiplyAdd(value, f32x4.shuffle(factors, factors, 0, 0, 0, 0), fromGuide);
  const share = f32x4.pmin(
    f32x4.splat(1),
    f32x4.pmax(f32x4.splat(0), f32x4.mul(f32x4.sub(guide, black), slope)),
  );
  return multiplyAdd(change, share, value);
}

/** Sets `result` to `source` plus its change. `line` holds a row of nodes. */
export function relight(source: SamplePlane, light: Relighting, result: SamplePlane, line: usize): void {
  const width = source.width;
  const bits = source.bits;
  const isWide = bits > 8;
  const shift = light.shiftX;
  const lineBytes = (light.columns as usize) << 4;
  const black = f32x4.splat(light.black);
  const slope = f32x4.splat(1 / light.ramp);
  const perSample = ((light.columns - 1) as f32) / (width as f32);
  for (let y = 0; y < source.height; y++) {
    const down = (((y as f32) + 0.5) * ((light.rows - 1) as f32)) / (source.height as f32);
    const upper = light.nodes + (down as i32) * lineBytes;
    for (let at: usize = 0; at < lineBytes; at += 16)
      v128.store(
        line + at,
        mix(v128.load(upper + at), v128.load(upper + lineBytes + at), down - floor(down)),
      );
    const from = source.row(y);
    const to = result.row(y);
    const guide = light.guide.row(min(y << light.shiftY, light.guide.height - 1));
    for (let x = 0, node = 0; x < width; x += 8) {
      const across = ((x + 2) as f32) * perSample;
      while (node < light.columns - 2 && across >= ((node + 1) as f32)) node++;
      const left = v128.load(line + (node << 4));
      const right = v128.load(line + (node << 4), 16);
      const first = mix(left, right, across - (node as f32));
      const second = mix(left, right, across + 4 * perSample - (node as f32));
      const low = changeOf(loadFour(from, x, isWide), guideAt(guide, x, shift, isWide), first, black, slope);
      const high = changeOf(
        loadFour(from, x + 4, isWide),
        guideAt(guide, x + 4, shift, isWide),
        second,
        black,
        slope,
      );
      storeEight(to, x, width, bits, low, high);
    }
  }
}

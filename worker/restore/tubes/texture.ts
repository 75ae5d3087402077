import { clippedBox, grownBox, type Box, type Size } from '../../../common/geometry';
import type { Heap } from '../../kernels/simd/heap';
import { createImage, pixelsOf, type Image } from '../../picture/image';
import { pictureKernels } from '../../picture/kernels';
import { bitmapOf, complement, distanceTo, smooth } from '../../picture/raster';
import { planSites } from '../../picture/sites';
import { cropOf, type Prepared } from '../../sequence/prepare';
import { defineTask } from '../../threads/task';
import type { RepairContext } from '../restoration';
import { flowTo } from './align';
import type { Layers } from './buffers';
import type { Grain } from './grain';
import type { Neighbourhood } from './neighbourhood';
import { synthesise } from './synthesis';

/** A box of a key picture, with its hole filled by synthesis. */
interface Synthesis {
  box: Box;
  pixels: Float32Array;
}

/** A picture whose synthesis serves those around it: the target itself, or the last of so many steps along one side. */
interface KeyPicture {
  side: number;
  steps: number;
  weight: number;
}

export type Texture = KeyPicture & Synthesis;

/** Evidence that is less sure than this shows nothing. */
const UNSEEN = 0.1;
/** A hole that no frame shows this far in is too wide for its edges alone to be carried across. */
const SHALLOWEST = 4;
/** Texture comes from this many depths around the hole, and at least from this many pixels. */
const [SURROUND, LEAST_SURROUND] = [2, 32];
/** The smooth fill gives what is coarser than this share of the hole's depth. */
const COARSE = 0.22;

function depthOf(pixels: Float32Array, size: Size, least: number): number {
  const shown = bitmapOf(size, (at) => pixels[4 * at + 3] >= least);
  return shown.includes(1) ? distanceTo(shown, size).reduce((most, one) => Math.max(most, one)) : 0;
}

export const needsTexture = (heap: Heap, estimate: Image): boolean =>
  Math.min(estimate.width, estimate.height) > 2 * SHALLOWEST &&
  depthOf(pixelsOf(heap, estimate), estimate, UNSEEN) >= SHALLOWEST;

export const synthesiseHole = defineTask(
  'restore.synthesise',
  (heap, { prepared, core, size }: { prepared: Prepared; core: Box; size: Size }): Synthesis | undefined => {
    const around = clippedBox(grownBox(core, 1), size);
    const depth = depthOf(pixelsOf(heap, cropOf(heap, prepared, around)), around, 1);
    const box = clippedBox(grownBox(core, Math.round(Math.max(LEAST_SURROUND, SURROUND * depth))), size);
    const pixels = pixelsOf(heap, cropOf(heap, prepared, box)).slice();
    return synthesise(pixels, box, depth) ? { box, pixels } : undefined;
  },
);

/**
 * Key pictures are the first of a shot, and every `period`-th of the clip: the same whatever range is asked for.
 * Between two of them, the one's texture dissolves into the other's.
 */
function keyPicturesOf({ sides }: Neighbourhood, index: number, period: number): KeyPicture[] {
  const wanted = [index % period, period - (index % period)];
  const steps = sides.map((side, i) => side.filter(({ distance }) => distance <= wanted[i]).length);
  const back = sides[0][steps[0] - 1]?.distance ?? 0;
  const reachesNext = sides[1].some(({ distance }) => distance >= wanted[1]);
  const share = reachesNext ? back / (back + wanted[1]) : 0;
  return [1 - share, share]
    .map((weight, side) => ({ side, steps: steps[side], weight }))
    .filter(({ weight }) => weight > 0);
}

const gapBetween = (a: Box, b: Box): number =>
  Math.hypot(a.x + a.width / 2 - b.x - b.width / 2, a.y + a.height / 2 - b.y - b.height / 2) /
  Math.hypot(b.width, b.height);

/** The syntheses that a site takes its texture from. Each is made once, for all the pictures that use it. */
export async function texturesFor(
  { sequence, pool, damageAt }: RepairContext,
  around: Neighbourhood,
  site: { index: number; core: Box; period: number },
): Promise<Texture[]> {
  const textures: Texture[] = [];
  for (const key of keyPicturesOf(around, site.index, site.period)) {
    const { prepared, distance } = around.sides[key.side][key.steps - 1] ?? {
      prepared: around.shared,
      distance: 0,
    };
    const index = site.index + (key.side === 0 ? -distance : distance);
    const damage = await damageAt(index);
    const [core] = planSites(damage, around.size, Infinity)
      .map((other) => other.core)
      .sort((a, b) => gapBetween(site.core, a) - gapBetween(site.core, b));
    if (!core) continue;
    const synthesis = await sequence
      .memo(index)
      .once(`texture of ${Object.values(core).join()}`, () =>
        pool.run(synthesiseHole, { prepared, core, size: around.size }),
      );
    if (synthesis) textures.push({ ...key, ...synthesis });
  }
  return textures;
}

function carried(heap: Heap, around: Neighbourhood, texture: Texture, box: Box): Float32Array {
  const [source, result] = [createImage(heap, texture.box), createImage(heap, box)];
  pixelsOf(heap, source).set(texture.pixels);
  const flow = flowTo(heap, around, around.sides[texture.side].slice(0, texture.steps), box);
  pictureKernels(heap).warp(source.address, flow.address, result.address);
  return pixelsOf(heap, result);
}

/** A key picture's grain would stand still. This takes it out of the finest detail, by a local Wiener filter (Lee's). */
function withoutGrain(values: Float32Array, size: Size, strength: number): Float32Array {
  const soft = smooth(values.slice(), size);
  const energy = values.map((value, at) => (value - soft[at]) ** 2);
  for (let pass = 0; pass < 4; pass++) smooth(energy, size);
  return soft.map(
    (base, at) => base + Math.max(0, 1 - strength ** 2 / (energy[at] + 1e-12)) * (values[at] - base),
  );
}

/** Gives what no frame shows the detail of the textures, times `amount`. Its coarse shading stays the fill's. */
export function addTexture(
  heap: Heap,
  around: Neighbourhood,
  { target, estimate }: Layers,
  textures: Texture[],
  grain: Grain[],
  amount: number,
): void {
  const [known, guess] = [pixelsOf(heap, target), pixelsOf(heap, estimate)];
  const hole = bitmapOf(target, (at) => known[4 * at + 3] === 0);
  const unseen = smooth(
    Float32Array.from(hole, (bit, at) => bit * Math.max(0, 1 - guess[4 * at + 3] / (3 * UNSEEN))),
    target,
  );
  const depth = distanceTo(complement(hole), target).reduce((most, one) => Math.max(most, one));
  const passes = Math.min(100, Math.ceil(2 * (COARSE * depth) ** 2));
  const sources = textures.map((texture) => carried(heap, around, texture, target));
  const total = textures.reduce((sum, { weight }) => sum + weight, 0);
  for (let lane = 0; lane < 3; lane++) {
    const mixed = unseen.map(
      (_, at) =>
        sources.reduce((sum, source, i) => sum + textures[i].weight * source[4 * at + lane], 0) / total,
    );
    const texture = withoutGrain(mixed, target, grain.at(lane)?.strength ?? 0);
    const change = unseen.map((share, at) => share * (texture[at] - guess[4 * at + lane]));
    const coarse = change.slice();
    for (let pass = 0; pass < passes; pass++) smooth(coarse, target);
    for (let at = 0; at < hole.length; at++)
      if (hole[at]) guess[4 * at + lane] += amount * (change[at] - unseen[at] * coarse[at]);
  }
}

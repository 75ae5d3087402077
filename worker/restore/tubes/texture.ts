import { clippedBox, grownBox, type Box, type Size } from '../../../common/geometry';
import type { Heap } from '../../kernels/simd/heap';
import { dataOf } from '../../kernels/simd/records';
import { createImage, pixelsOf, type Image } from '../../picture/image';
import { pictureKernels } from '../../picture/kernels';
import { bitmapOf, complement, distanceTo, smooth } from '../../picture/raster';
import { cropOf, type Prepared } from '../../sequence/prepare';
import { defineTask } from '../../threads/task';
import type { RepairContext } from '../restoration';
import { flowTo } from './align';
import type { Layers } from './buffers';
import type { Grain } from './grain';
import { keyPicturesOf, keySiteOf, type KeyPicture, type PlacedSite } from './key-pictures';
import type { Neighbourhood } from './neighbourhood';
import { synthesise } from './synthesis';

/** A box of a key picture, with its hole filled by synthesis. */
interface Synthesis {
  box: Box;
  pixels: Float32Array;
}

export type Texture = KeyPicture & Synthesis;

/** Evidence that is less sure than this shows nothing. */
const UNSEEN = 0.1;
/** A hole that no frame shows this far in is too wide for its edges alone to be carried across. */
const SHALLOWEST = 4;
/** Texture comes from this many depths around the hole, and at least from this many pixels. */
const [SURROUND, LEAST_SURROUND] = [2, 32];
/** The smooth fill gives what is coarser than this share of the hole's depth, or than so many pixels. */
const [COARSE, COARSEST] = [0.18, 8];
/** Keeps a blur's tails from fading into denormal numbers, which are slow. */
const TINY = 1e-18;

function depthOf(pixels: Float32Array, size: Size, least: number): number {
  const shown = bitmapOf(size, (at) => pixels[4 * at + 3] >= least);
  return shown.includes(0) && shown.includes(1)
    ? distanceTo(shown, size).reduce((most, one) => Math.max(most, one))
    : 0;
}

export function isUnseen(heap: Heap, estimate: Image): boolean {
  const pixels = pixelsOf(heap, estimate);
  let unseen = 0;
  for (let at = 3; at < pixels.length; at += 4) if (pixels[at] < UNSEEN) unseen++;
  // Most holes are seen, and need no distances.
  return (
    unseen >= SHALLOWEST ** 2 &&
    Math.min(estimate.width, estimate.height) > 2 * SHALLOWEST &&
    depthOf(pixels, estimate, UNSEEN) >= SHALLOWEST
  );
}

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

/** The syntheses that a site takes its texture from. Each is made once, and dissolves into the next. */
export async function texturesFor(
  context: RepairContext,
  around: Neighbourhood,
  site: PlacedSite,
  period: number,
): Promise<Texture[]> {
  const { sequence, pool } = context;
  const textures: Texture[] = [];
  for (const key of keyPicturesOf(around, site.index, period)) {
    const hole = await keySiteOf(context, around, site, key);
    if (!hole) continue;
    const { index, core, prepared } = hole;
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
  const energy = new Float32Array(values.length);
  for (let at = 0; at < values.length; at++) energy[at] = (values[at] - soft[at]) ** 2;
  for (let pass = 0; pass < 4; pass++) smooth(energy, size);
  for (let at = 0; at < values.length; at++)
    soft[at] += Math.max(0, 1 - strength ** 2 / (energy[at] + 1e-12)) * (values[at] - soft[at]);
  return soft;
}

/** Three exponential blurs come near to a Gaussian one. */
function soften(heap: Heap, image: Image, deviation: number): void {
  const variance = deviation ** 2 / 3;
  const keep = (variance + 1 - Math.sqrt(2 * variance + 1)) / variance;
  for (let pass = 0; pass < 3; pass++) pictureKernels(heap).blur(image.address, dataOf(image.address), keep);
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
  const sources = textures.map((texture) => carried(heap, around, texture, target));
  const total = textures.reduce((sum, { weight }) => sum + weight, 0);
  const image = createImage(heap, target);
  const coarse = pixelsOf(heap, image).fill(TINY);
  const mixed = new Float32Array(hole.length);
  for (let lane = 0; lane < 3; lane++) {
    mixed.fill(0);
    sources.forEach((source, i) => {
      const share = textures[i].weight / total;
      for (let at = 0; at < mixed.length; at++) mixed[at] += share * source[4 * at + lane];
    });
    const texture = withoutGrain(mixed, target, grain.at(lane)?.strength ?? 0);
    for (let at = 0; at < hole.length; at++)
      coarse[4 * at + lane] += unseen[at] * (texture[at] - guess[4 * at + lane]);
  }
  const change = coarse.slice();
  soften(heap, image, Math.min(COARSEST, COARSE * depth));
  for (let at = 0; at < hole.length; at++) {
    for (let p = 4 * at; hole[at] && p < 4 * at + 3; p++)
      guess[p] += amount * (change[p] - unseen[at] * coarse[p]);
  }
}

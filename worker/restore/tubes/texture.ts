import { clippedBox, grownBox, type Box, type Size } from '../../../common/geometry';
import type { Heap } from '../../kernels/simd/heap';
import { depthOf } from '../../picture/distance';
import { createImage, imageBytes, pixelsOf, type Image } from '../../picture/image';
import { pictureKernels } from '../../picture/kernels';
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

export type Texture = KeyPicture & { image: Image };

/** Evidence that is less sure than this shows nothing. */
const UNSEEN = 0.1;
/** A hole that no frame shows this far in is too wide for its edges alone to be carried across. */
const SHALLOWEST = 4;
/** Texture comes from this many depths around the hole, and at least from this many pixels. */
const [SURROUND, LEAST_SURROUND] = [2, 32];
/** The smooth fill gives what is coarser than this share of the hole's depth, or than so many pixels. */
const [COARSE, COARSEST] = [0.18, 8];

/** Whether a hole is too wide for its edges alone, where its image is known less well than `least`. */
export function isDeep(heap: Heap, image: Image, least: number): boolean {
  return Math.min(image.width, image.height) > 2 * SHALLOWEST && depthOf(heap, image, least) >= SHALLOWEST;
}

export const isUnseen = (heap: Heap, estimate: Image): boolean => isDeep(heap, estimate, UNSEEN);

export const synthesiseHole = defineTask(
  'restore.synthesise',
  (heap, { prepared, core, size }: { prepared: Prepared; core: Box; size: Size }): Synthesis | undefined => {
    const depth = depthOf(heap, cropOf(heap, prepared, clippedBox(grownBox(core, 1), size)), 1);
    const box = clippedBox(grownBox(core, Math.round(Math.max(LEAST_SURROUND, SURROUND * depth))), size);
    const pixels = pixelsOf(heap, cropOf(heap, prepared, box)).slice();
    return synthesise(heap, pixels, box, depth) ? { box, pixels } : undefined;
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
    const memo = sequence.memo(index);
    const image = await memo.once(`texture of ${Object.values(core).join()}`, async () => {
      const synthesis = await pool.run(synthesiseHole, { prepared, core, size: around.size });
      if (!synthesis) return undefined;
      const kept = createImage(pool.heap, synthesis.box, memo.allocate(imageBytes(synthesis.box)));
      pixelsOf(pool.heap, kept).set(synthesis.pixels);
      return kept;
    });
    if (image) textures.push({ ...key, image });
  }
  return textures;
}

/** The textures, carried to a box and dissolved into each other. */
function mixed(heap: Heap, around: Neighbourhood, textures: Texture[], box: Box): Image {
  const { warp, addShare } = pictureKernels(heap);
  const sum = createImage(heap, box, heap.fill(heap.temporary(imageBytes(box)), imageBytes(box)));
  const carried = createImage(heap, box);
  const total = textures.reduce((all, { weight }) => all + weight, 0);
  for (const { image, side, steps, weight } of textures) {
    warp(
      image.address,
      flowTo(heap, around, around.sides[side].slice(0, steps), box).address,
      carried.address,
    );
    addShare(carried.address, weight / total, sum.address);
  }
  return sum;
}

/** The `keep` of three exponential blurs that come near to a Gaussian one. */
function keepFor(deviation: number): number {
  const variance = deviation ** 2 / 3;
  return (variance + 1 - Math.sqrt(2 * variance + 1)) / variance;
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
  // A key picture's grain would stand still.
  const variances = heap.temporaryFloats([0, 1, 2, 3].map((lane) => (grain.at(lane)?.strength ?? 0) ** 2));
  const keep = keepFor(Math.min(COARSEST, COARSE * (depthOf(heap, target, 1) || Infinity)));
  pictureKernels(heap).addTexture(
    target.address,
    estimate.address,
    mixed(heap, around, textures, target).address,
    variances,
    3 * UNSEEN,
    keep,
    amount,
    heap.temporary(3 * imageBytes(target)),
  );
}

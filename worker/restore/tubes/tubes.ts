import type { Box } from '../../../common/geometry';
import { advanced, type Address } from '../../kernels/simd/address';
import type { Heap } from '../../kernels/simd/heap';
import { RECORD_BYTES, writeRecord } from '../../kernels/simd/records';
import { createImage, imageBytes, pixelsOf, type Image } from '../../picture/image';
import { pictureKernels } from '../../picture/kernels';
import type { Site } from '../../picture/sites';
import type { Prepared } from '../../sequence/prepare';
import type { Parameters, Problem } from '../../solver/problem';
import type { View } from './align';
import type { Layers } from './buffers';
import type { Effort } from './effort';
import { findSimilar } from './similar-patches';

/** A tile of the target, stacked on the slices that may explain how it differs from the guess. */
export interface Tube {
  x: number;
  y: number;
  slices: number;
  address: Address;
  /** What turns the first slice of its model back into a correction. */
  scale: number;
}

const SIDE = 16;
const AREA = SIDE * SIDE;
/** For each entry: its observed flag, three values, and three of the model. */
const [FLAG_BYTES, VALUE_BYTES] = [1, 12];
/** Tubes need a ring, so only the rim of a large site has any. */
const MOST_TUBES = 256;
/** The base, moved by a pixel each way: these slices let the solver shift and sharpen it. */
const NUDGES = [
  [1, 0],
  [-1, 0],
  [0, 1],
  [0, -1],
];

/** The root mean square that slices are scaled to. The target's is less, so that the others decide the transform. */
const SLICE_SIZE = 0.01;
const TARGET_SIZE = 0.004;
/** Blending overlapping tubes weakens their corrections. */
const BOOST = 1.2;
/** A ring that is matched this closely leaves nothing to learn. */
const SETTLED = 0.003;

function startsAlong(
  core: number,
  coreLength: number,
  box: number,
  boxLength: number,
  stride: number,
): number[] {
  const count = Math.ceil(coreLength / stride);
  const first = core + (coreLength - (count - 1) * stride - SIDE) / 2;
  const starts = Array.from({ length: count }, (_, i) =>
    Math.max(box, Math.min(box + boxLength - SIDE, Math.round(first + i * stride))),
  );
  return [...new Set(starts)];
}

function tilesOf({ core, box }: Site, { tubeStride }: Effort): Box[] {
  if (box.width < SIDE || box.height < SIDE) return [];
  const columns = startsAlong(core.x, core.width, box.x, box.width, tubeStride);
  const rows = startsAlong(core.y, core.height, box.y, box.height, tubeStride);
  return rows.flatMap((y) => columns.map((x) => ({ x, y, width: SIDE, height: SIDE })));
}

const entriesOf = ({ tubeViews, similar }: Effort): number =>
  (1 + NUDGES.length + tubeViews + similar) * AREA;
const tubeBytes = (effort: Effort): number => (FLAG_BYTES + 2 * VALUE_BYTES) * entriesOf(effort);

/** Room for as many tubes as a site can have. */
export const tubesBytes = (site: Site, effort: Effort): number =>
  Math.min(MOST_TUBES, tilesOf(site, effort).length) * tubeBytes(effort);

const observedOf = (address: Address): Address => address;
const valuesOf = (address: Address, effort: Effort): Address =>
  advanced(address, FLAG_BYTES * entriesOf(effort));
const modelOf = (address: Address, effort: Effort): Address =>
  advanced(valuesOf(address, effort), VALUE_BYTES * entriesOf(effort));

export function problemOf({ slices, address }: Tube, effort: Effort, parameters: Parameters): Problem {
  const [values, observed, model] = [
    valuesOf(address, effort),
    observedOf(address),
    modelOf(address, effort),
  ];
  return {
    rows: SIDE,
    columns: SIDE,
    slices,
    values,
    observed,
    model,
    parameters: { ...parameters, rank: Math.min(parameters.rank, slices - 1) },
  };
}

/** Damage near a tile's edge is left to the tile that has it nearer the middle. */
function hasDamage(pixels: Float32Array, target: Box, tile: Box): boolean {
  const edge = 2;
  for (let y = tile.y - target.y + edge; y < tile.y - target.y + SIDE - edge; y++) {
    for (let x = tile.x - target.x + edge; x < tile.x - target.x + SIDE - edge; x++)
      if (pixels[4 * (y * target.width + x) + 3] === 0) return true;
  }
  return false;
}

/** Writes the tubes of a site whose guess is made. */
export function cutTubes(
  heap: Heap,
  prepared: Prepared,
  site: Site,
  layers: Layers,
  views: View[],
  effort: Effort,
): Tube[] {
  const { makeBase, cutSlice } = pictureKernels(heap);
  const { target, estimate, evidence } = layers;
  const base = createImage(heap, site.box);
  makeBase(estimate.address, evidence, base.address);

  const tubes: Tube[] = [];
  for (const tile of tilesOf(site, effort)) {
    if (tubes.length === MOST_TUBES || !hasDamage(pixelsOf(heap, target), target, tile)) continue;
    heap.scope(() => {
      const { x, y } = tile;
      const address = advanced(layers.tubes, tubes.length * tubeBytes(effort));
      const record = writeRecord(heap, 'Tube', heap.temporary(RECORD_BYTES), {
        base: base.address,
        x,
        y,
        side: SIDE,
        values: valuesOf(address, effort),
        observed: observedOf(address),
        scratch: heap.temporary(2 * imageBytes(tile)),
      });
      const spread = cutSlice(record, 0, estimate.address, x, y, TARGET_SIZE);
      if (spread < SETTLED) return;

      let slices = 1;
      const add = (image: Image, left: number, top: number): void => {
        if (cutSlice(record, slices, image.address, left, top, SLICE_SIZE) > 0) slices++;
      };
      for (const [dx, dy] of NUDGES) add(base, x + dx, y + dy);
      for (const { image } of views.slice(0, effort.tubeViews)) add(image, x, y);
      for (const image of findSimilar(heap, prepared, views, estimate, tile, effort))
        add(image, image.x, image.y);
      if (slices > 1) tubes.push({ x, y, slices, address, scale: (BOOST * spread) / TARGET_SIZE });
    });
  }
  return tubes;
}

/** Moves the evidence by what the solver made of the tubes, each as far as its ring bears it out. */
export function heedTubes(heap: Heap, { target, evidence }: Layers, tubes: Tube[], effort: Effort): void {
  const { addModel, correctEvidence, fitModel } = pictureKernels(heap);
  const sums = createImage(heap, target, heap.fill(heap.temporary(imageBytes(target)), imageBytes(target)));
  for (const { x, y, address, scale } of tubes) {
    const model = modelOf(address, effort);
    const trust = fitModel(valuesOf(address, effort), observedOf(address), model, AREA);
    addModel(model, x, y, SIDE, trust * scale, sums.address);
  }
  correctEvidence(sums.address, evidence, heap.temporary(imageBytes(target)));
}

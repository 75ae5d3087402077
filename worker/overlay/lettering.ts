import type { Size } from '../../common/geometry';
import { dilated, distanceTo } from '../picture/distance';
import { mean, median } from '../statistics';
import type { Cropper } from './crop';
import { lastingEdges, type Moment } from './lasting-edges';
import { integrate, newSteps, type Steps } from '../picture/poisson';
import { bitmapOf, complement, componentsOf, valuesIn, type Bitmap } from '../picture/raster';

/** The two pixels of a step, and its height. */
interface Edge {
  dark: number;
  light: number;
  height: number;
}

export interface Lettering {
  covered: Bitmap;
  edges: Edge[];
}

type Side = 'light' | 'dark';

/** Lettering has at least this contrast, and this many times that of the lasting edges around the region. */
const LEAST_CONTRAST = 0.14;
const LEAST_LEAD = 1.25;
/** The edges that the smallest lettering has, for a unit of 1. */
const FEWEST_EDGES = 24;
/** An outline, a shadow or ringing reaches no farther from the ink, in units. */
const WIDEST_RIM = 4;
/** The widest stroke that is told by its two edges, in units. */
const THIN_STROKE = 2;
/** The share of a patch's border that must be edges for the patch to be ink. */
const ENCLOSED = 0.8;
/** A rim that differs less than this from the picture is not seen. */
const VISIBLE = 0.025;
/** The share of its contrast at which fading lettering is still taken off. */
const FAINT = 0.08;

function listed(steps: Steps, luma: Float32Array, offsets: number[], holds: (at: number) => boolean): Edge[] {
  const edges: Edge[] = [];
  offsets.forEach((offset, axis) =>
    steps[axis].forEach((height, at) => {
      if (height === 0 || !holds(at) || !holds(at + offset)) return;
      const [dark, light] = luma[at] < luma[at + offset] ? [at, at + offset] : [at + offset, at];
      edges.push({ dark, light, height });
    }),
  );
  return edges.sort((a, b) => b.height - a.height);
}

/**
 * The ink on one side of the edges: what stands out from the picture behind, and what the edges hem in. A white
 * letter on a white wall is only the second.
 */
function inkOf(
  edges: Edge[],
  side: Side,
  luma: Float32Array,
  behind: Float32Array,
  cropper: Cropper,
): Bitmap {
  const { heap, box, inside, unit } = cropper;
  const [sign, other] = side === 'light' ? ([1, 'dark'] as const) : ([-1, 'light'] as const);
  const middle = median(edges.map(({ dark, light }) => (luma[dark] + luma[light]) / 2));
  const contrast = median(edges.map(({ height }) => height));
  const alike = bitmapOf(box, (at) => inside[at] > 0 && sign * (luma[at] - middle) > 0.1 * contrast);
  const [ink, edged] = [new Uint8Array(luma.length), new Uint8Array(luma.length)];
  for (const edge of edges) {
    const at = edge[side];
    const onward = (at - edge[other]) / Math.round(unit);
    let isStroke = false;
    for (let step = 1; step <= THIN_STROKE * unit; step++)
      isStroke ||= sign * (luma[at] - luma[at + step * onward]) > 0.7 * edge.height;
    edged[at] = 1;
    if (alike[at] && (isStroke || sign * (luma[at] - behind[at]) > 0.5 * contrast)) ink[at] = 1;
  }

  const [bordered, beside] = [
    dilated(heap, edged, box, 1.5 * unit),
    dilated(heap, complement(alike), box, 1),
  ];
  for (const piece of componentsOf(alike, box)) {
    const border = piece.filter((at) => beside[at]);
    if (border.filter((at) => bordered[at]).length > ENCLOSED * border.length)
      for (const at of piece) ink[at] = 1;
  }
  return ink;
}

/** A smooth surface over the pixels of `hole`. */
function laplaceFill(luma: Float32Array, hole: Bitmap, size: Size): Float32Array {
  const even = luma.map(() => 1);
  const level = mean(valuesIn(luma, (at) => !hole[at]));
  const filled = luma.map((value, at) => (hole[at] ? level : value));
  integrate({ size, steps: newSteps(size), weights: [even, even], free: hole }, filled);
  return filled;
}

/** How far from the ink the picture differs, on the whole, from what lies beyond: the width of its blur and its outline. */
function rimOf(distance: Float32Array, luma: Float32Array, { box, unit }: Cropper): number {
  const hole = bitmapOf(box, (at) => distance[at] <= WIDEST_RIM * unit);
  const behind = laplaceFill(luma, hole, box);
  const bins = 2 * Math.ceil(WIDEST_RIM * unit) + 1;
  const [sums, counts] = [new Float64Array(bins), new Float64Array(bins)];
  for (let at = 0; at < hole.length; at++) {
    if (!hole[at]) continue;
    sums[Math.round(2 * distance[at])] += luma[at] - behind[at];
    counts[Math.round(2 * distance[at])]++;
  }
  let last = bins - 1;
  while (last > 2 && Math.abs(sums[last]) <= VISIBLE * counts[last]) last--;
  return last / 2 + 0.25;
}

/** The pixels of one frame that opaque lettering or an opaque logo covers: ink behind edges that are stronger and last longer than the picture's. */
export function findLettering(moment: Moment, cropper: Cropper): Lettering | undefined {
  const { heap, box, inside, unit, layout } = cropper;
  const { luma } = moment.crops[moment.own];
  const span = Math.round(unit);
  const steps = lastingEdges(moment, box, span, layout.model === 'rgb' ? Math.sqrt(1 / 3) : 1);
  const [within, around] = [1, 0].map((side) =>
    listed(steps, luma, [span, span * box.width], (at) => inside[at] === side),
  );
  const rank = Math.round(FEWEST_EDGES * unit * span);
  const [contrast, usual] = [within, around].map((edges) => edges.at(rank)?.height ?? 0);
  if (contrast < Math.max(LEAST_CONTRAST, LEAST_LEAD * usual)) return undefined;

  const strong = within.filter(({ height }) => height > Math.max(0.55 * contrast, usual));
  const onEdges = new Uint8Array(luma.length);
  for (const { dark, light } of strong) onEdges[dark] = onEdges[light] = 1;
  const behind = laplaceFill(luma, dilated(heap, onEdges, box, 2.5 * unit), box);

  const covered = new Uint8Array(luma.length);
  let edges = strong;
  // Light ink goes first, since its outline is dark.
  for (const side of ['light', 'dark'] as const) {
    if (edges.length < rank) break;
    const distance = distanceTo(heap, inkOf(edges, side, luma, behind, cropper), box);
    const rim = rimOf(distance, luma, cropper);
    for (let at = 0; at < covered.length; at++) if (distance[at] <= rim) covered[at] = inside[at];
    edges = edges.filter(({ dark }) => !covered[dark]);
  }
  return { covered, edges: strong };
}

/** Whether lettering that another frame has shows faintly in this one, beyond what is `covered`: it is fading, or is in one field. */
export function showsFaintly({ edges }: Lettering, luma: Float32Array, covered: Bitmap): boolean {
  const open = edges.filter(({ dark, light }) => !covered[dark] || !covered[light]);
  const showing = open.filter(({ dark, light, height }) => luma[light] - luma[dark] > FAINT * height);
  const opposed = open.filter(({ dark, light, height }) => luma[dark] - luma[light] > FAINT * height);
  return showing.length - opposed.length > Math.max(FEWEST_EDGES / 4, open.length / 3);
}

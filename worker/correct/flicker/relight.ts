import type { PixelLayout } from '../../../common/clip';
import type { Address } from '../../kernels/simd/address';
import type { Heap } from '../../kernels/simd/heap';
import { RECORD_BYTES, writeRecord } from '../../kernels/simd/records';
import { colourPlanes, planesOf } from '../../picture/frame';
import { mean } from '../../statistics';
import { defineTask } from '../../threads/task';
import { interpolate } from '../grid';
import { correctKernels, samplePlanes } from '../kernels';
import { trendWeights, weighted } from '../trend';
import { LIGHT_GRID, type LightChange } from './change';
import { rangeOf } from './thumbnail';

/** The changes between the pictures of a stretch, and the place in it of the one in question. */
export interface LightHistory {
  changes: LightChange[];
  centre: number;
}

/** From black to where the correction is whole. */
const RAMP = 3 / 255;

function inverted([gain, offset, ...colours]: number[]): number[] {
  const [tint1, offset1, tint2, offset2] = colours.map((value) => -value / gain);
  const back = -offset / gain;
  return [1 / gain, back, tint1 / gain, offset1 + tint1 * back, tint2 / gain, offset2 + tint2 * back];
}

/** For each of a node's numbers, the series that would give what it shows the light of each picture of the stretch. */
export function seriesAt({ changes, centre }: LightHistory, node: number): number[][] {
  const series = [1, 0, 0, 0, 0, 0].map((value) => new Array<number>(changes.length + 1).fill(value));
  const [gains, offsets] = series;
  const extend = (from: number, to: number, step: number[]): void => {
    gains[to] = step[0] * gains[from];
    offsets[to] = step[0] * offsets[from] + step[1];
    for (let part = 2; part < 6; part += 2) {
      series[part][to] = step[0] * series[part][from] + step[part] * gains[from];
      series[part + 1][to] = step[0] * series[part + 1][from] + step[part] * offsets[from] + step[part + 1];
    }
  };
  const [column, row] = [node % LIGHT_GRID.columns, Math.floor(node / LIGHT_GRID.columns)];
  const step: number[] = [];
  for (let at = centre, x = column, y = row; at < changes.length; at++) {
    extend(at, at + 1, interpolate(LIGHT_GRID, changes[at].nodes, x, y, step));
    x += changes[at].shift[0];
    y += changes[at].shift[1];
  }
  for (let at = centre - 1, x = column, y = row; at >= 0; at--) {
    x -= changes[at].shift[0];
    y -= changes[at].shift[1];
    extend(at + 1, at, inverted(interpolate(LIGHT_GRID, changes[at].nodes, x, y, step)));
  }
  return series;
}

export const levelOf = ({ changes }: LightHistory): number => mean(changes.map(({ level }) => level));

/** What factors of luma and offsets come to at one level. */
export const effectOf = (factors: number[], offsets: number[], level: number): number[] =>
  factors.map((factor, at) => factor * level + offsets[at]);

/** The numbers that turn a node's light into its trend. */
function evenLightAt(history: LightHistory, node: number): number[] {
  const [series, level] = [seriesAt(history, node), levelOf(history)];
  return [0, 2, 4].flatMap((part) => {
    const [factors, effects] = [series[part], effectOf(series[part], series[part + 1], level)];
    const weights = trendWeights(effects, history.centre);
    // Contrast may drift while the level stays, as when the focus is pulled.
    const factor = weighted(part === 0 ? trendWeights(factors, history.centre) : weights, factors);
    return [factor, weighted(weights, effects) - factor * level];
  });
}

/** The kernel's four numbers for one plane, from those of a node. */
function factorsOf(
  { model, bits }: PixelLayout,
  plane: number,
  [gain, offset, ...colours]: number[],
): number[] {
  const peak = 2 ** bits - 1;
  if (plane === 0) return [gain - 1, 0, offset * peak, 0];
  const [tint, shift] = colours.slice(2 * plane - 2);
  const base = model === 'rgb' ? offset * peak : (1 - gain) * 2 ** (bits - 1);
  return [gain - 1, tint, shift * peak + base, 0];
}

interface Order {
  history: LightHistory;
  strength: number;
  layout: PixelLayout;
  /** They may be the same picture. */
  source: Address;
  result: Address;
}

function relight(heap: Heap, { history, strength, layout, source, result }: Order): void {
  const { columns, rows } = LIGHT_GRID;
  const light = Array.from({ length: columns * rows }, (_, node) => evenLightAt(history, node));
  const [from, to] = [source, result].map((picture) => samplePlanes(heap, picture, layout));
  const peak = 2 ** layout.bits - 1;
  // The first plane guides the others, so it changes last.
  for (let plane = colourPlanes(layout) - 1; plane >= 0; plane--) {
    const factors = light.flatMap((numbers) => factorsOf(layout, plane, numbers));
    const { shiftX, shiftY } = planesOf(layout)[plane];
    const record = writeRecord(heap, 'Relighting', heap.temporary(RECORD_BYTES), {
      columns,
      rows,
      nodes: heap.temporaryFloats(factors.map((factor) => strength * factor)),
      guide: from[0],
      shiftX,
      shiftY,
      // A pure red or blue has no green, which guides RGB, and is not black for that.
      black: layout.model === 'rgb' && plane > 0 ? -peak : rangeOf(layout).black * peak,
      ramp: RAMP * peak,
    });
    correctKernels(heap).relight(from[plane], record, to[plane], heap.temporary(16 * columns));
  }
}

export const relightPicture = defineTask('correct.relight', relight);

import { readFileSync, writeFileSync } from 'node:fs';
import { clamp } from '../../../common/numbers';
import { FEATURES, LAYERS, WEIGHT_COUNT } from './layers';

/** For each channel of a layer, how large its values get. */
export interface Ranges {
  inputs: number[];
  outputs: number[];
}

/** All that fitting gives. Its file has the weights and then the ranges, in 16 bits each. */
export interface Fitted {
  weights: Float32Array;
  ranges: Ranges[];
}

/** What stands for 1 in the file. */
const [WEIGHT_UNIT, RANGE_UNIT] = [4096, 256];

export function readFitted(path: string): Fitted {
  const stored = new Int16Array(new Uint8Array(readFileSync(path)).buffer);
  let end = WEIGHT_COUNT;
  const next = (count: number): number[] =>
    Array.from(stored.subarray(end, (end += count)), (range) => range / RANGE_UNIT);
  const ranges = LAYERS.map(({ channels }, i) => ({
    inputs: next(LAYERS[i - 1]?.channels ?? FEATURES),
    outputs: next(channels),
  }));
  if (stored.length !== end) throw new Error('The weights do not fit the network: run `npm run fit`.');
  const weights = new Float32Array(stored.subarray(0, WEIGHT_COUNT)).map((weight) => weight / WEIGHT_UNIT);
  return { weights, ranges };
}

export function writeFitted(path: string, { weights, ranges }: Fitted): void {
  const all = [
    ...Array.from(weights, (weight) => Math.round(WEIGHT_UNIT * weight)),
    ...ranges
      .flatMap(({ inputs, outputs }) => [...inputs, ...outputs])
      .map((range) => Math.ceil(RANGE_UNIT * range)),
  ];
  writeFileSync(
    path,
    Int16Array.from(all, (value) => clamp(value, -32767, 32767)),
  );
}

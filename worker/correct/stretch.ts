import { isRepeat, originalOf } from '../sequence/cadence';
import { isCutBetween } from '../sequence/cuts';
import type { Sequence } from '../sequence/sequence';
import { allDone } from '../threads/in-order';

/** Pictures of one shot, in order and each once, and the place among them of the one in question. */
export interface Stretch {
  pictures: number[];
  centre: number;
}

/** The shot within `reach` pictures, in steps of `stride`. A copy has its original's stretch, and so its correction. */
export async function stretchAround(
  sequence: Sequence,
  index: number,
  reach: number,
  stride: number,
): Promise<Stretch> {
  const own = await originalOf(sequence, index);
  const side = async (step: number): Promise<number[]> => {
    const pictures: number[] = [];
    for (let at = own + step; Math.abs(at - own) <= reach; at += step) {
      if (await isCutBetween(sequence, at - step, at)) break;
      if (!(await isRepeat(sequence, at))) pictures.push(at);
    }
    return pictures;
  };
  const [before, after] = await allDone([side(-stride), side(stride)]);
  return { pictures: [...before.reverse(), own, ...after], centre: before.length };
}

/** What `measure` gives for each picture of a stretch and the next. */
export const betweenEach = <Result>(
  { pictures }: Stretch,
  measure: (from: number, to: number) => Promise<Result>,
): Promise<Result[]> => allDone(pictures.slice(1).map((to, place) => measure(pictures[place], to)));

import type { Tally } from '../../common/api/findings';
import type { TimelineView } from './store';

export interface Column {
  /** The mean number of findings in its frames. */
  density: number;
  /** The share of them that are doubtful. */
  doubt: number;
}

/** The findings in view, gathered into so many columns. */
export function columnsOf(
  { repaired, doubtful }: Pick<Tally, 'repaired' | 'doubtful'>,
  { start, span }: TimelineView,
  count: number,
): Column[] {
  return Array.from({ length: count }, (_, column) => {
    const from = Math.floor(start + (column * span) / count);
    const to = Math.min(
      repaired.length,
      Math.max(from + 1, Math.floor(start + ((column + 1) * span) / count)),
    );
    let [all, unsure] = [0, 0];
    for (let frame = from; frame < to; frame++) {
      all += Math.max(repaired[frame], doubtful[frame]);
      unsure += doubtful[frame];
    }
    return all === 0 ? { density: 0, doubt: 0 } : { density: all / (to - from), doubt: unsure / all };
  });
}

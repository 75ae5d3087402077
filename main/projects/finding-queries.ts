import type { FindingList, FindingQuery, Tally } from '../../common/api/findings';
import { overlap } from '../../common/frames';
import type { Mask } from '../../common/masks/mask';
import { isProposal, isRepaired, passes } from '../../common/masks/review';
import type { FindingFacts } from './finding-summary';
import { ALL_FRAMES, type MaskTable } from './mask-table';

/** A finding below this confidence is worth a look. */
const DOUBTFUL = 0.8;
/** A finding's sort key and its position share one float, so that a plain numeric sort orders them. */
const KEY_RANGE = 2 ** 26;

const SORT_KEYS: Record<FindingQuery['order'], (facts: FindingFacts) => number> = {
  confidence: ({ confidence, kind }) => (isProposal(kind) ? 0 : Math.round(confidence * (KEY_RANGE - 1))),
  size: ({ size }) => Math.max(0, KEY_RANGE - 1 - size),
  frame: ({ from }) => from,
};

type Filter = Omit<FindingQuery, 'order'>;

function matcher(filter: Filter, threshold: number): (facts: FindingFacts) => boolean {
  const { review, kind, range = ALL_FRAMES, smallest = 0, largest = Infinity } = filter;
  return (facts) =>
    passes(facts.confidence, facts.review, threshold) &&
    (review ?? facts.review) === facts.review &&
    (kind ?? facts.kind) === facts.kind &&
    facts.size >= smallest &&
    facts.size <= largest &&
    overlap(facts, range);
}

/** Only the pages of the findings that are listed get unpacked. */
export function listFindings(
  table: MaskTable,
  clipId: string,
  query: FindingQuery,
  { offset, count }: { offset: number; count: number },
): FindingList {
  const pages = table.of(clipId).findingPages(query.range ?? ALL_FRAMES);
  const [matches, keyOf] = [matcher(query, table.thresholdOf(clipId)), SORT_KEYS[query.order]];
  const keys: number[] = [];
  const starts: number[] = [];
  let position = 0;
  for (const { summary } of pages) {
    starts.push(position);
    summary.forEach((facts) => {
      if (matches(facts)) keys.push(keyOf(facts) * KEY_RANGE + position);
      position++;
    });
  }
  const listed = count === 0 ? [] : [...new Float64Array(keys).sort().subarray(offset, offset + count)];
  const findings = listed.map((key) => {
    const next = starts.findIndex((start) => start > key % KEY_RANGE);
    const page = (next < 0 ? pages.length : next) - 1;
    return pages[page].mask((key % KEY_RANGE) - starts[page]);
  });
  return { total: keys.length, findings };
}

/** The findings that match, a page at a time. */
export function* matchingFindings(table: MaskTable, clipId: string, filter: Filter): Generator<Mask[]> {
  const matches = matcher(filter, table.thresholdOf(clipId));
  for (const { summary, masks } of table.of(clipId).findingPages(filter.range ?? ALL_FRAMES)) {
    const indices: number[] = [];
    summary.forEach((facts, index) => void (matches(facts) && indices.push(index)));
    if (indices.length === 0) continue;
    const all = masks();
    yield indices.map((index) => all[index]);
  }
}

/** Turns the steps by which a count changes at each frame into the counts. */
function summed(steps: Int32Array): Uint8Array {
  const counts = new Uint8Array(steps.length - 1);
  for (let frame = 0, count = 0; frame < counts.length; frame++)
    counts[frame] = Math.min(255, (count += steps[frame]));
  return counts;
}

export function tallyFindings(table: MaskTable, clipId: string, frameCount: number): Tally {
  const threshold = table.thresholdOf(clipId);
  const [repaired, doubtful] = [new Int32Array(frameCount + 1), new Int32Array(frameCount + 1)];
  const proposed: Tally['proposed'] = {};
  let [unreviewed, accepted, rejected, belowThreshold] = [0, 0, 0, 0];
  for (const { summary } of table.of(clipId).findingPages(ALL_FRAMES)) {
    summary.forEach(({ from, to, confidence, kind, review }) => {
      if (!passes(confidence, review, threshold)) return void belowThreshold++;
      if (review === 'rejected') return void rejected++;
      if (isRepaired(kind, review)) {
        repaired[from]++;
        repaired[to]--;
      } else proposed[kind] = (proposed[kind] ?? 0) + 1;
      if (review === 'accepted') return void accepted++;
      unreviewed++;
      if (confidence >= DOUBTFUL && !isProposal(kind)) return;
      doubtful[from]++;
      doubtful[to]--;
    });
  }
  const totals = { unreviewed, accepted, rejected, proposed, belowThreshold };
  return { repaired: summed(repaired), doubtful: summed(doubtful), ...totals };
}

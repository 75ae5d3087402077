import type { Size } from '../../../common/geometry';
import { clamp } from '../../../common/numbers';
import { HOPELESS, type Context, type Suspect } from '../context';
import type { Observation } from '../observe';
import { isInFlight, isInShower, isStreaking, kinship } from './alibis';
import type { Speck } from './specks';

/** The verdict on a speck draws on those of this many frames each way: two, and a repeat between them. */
export const SPECK_REACH = 3;

/** The most evidence that is left to a speck that behaves like a part of the scene. */
const ALIBI = -3;

const isNew = ({ link }: Observation): boolean => link !== 'repeats';

/** From 1 for a mote down to 0. On a dirty frame a doubtful mote is likely dirt too, and does little harm if not. */
function smallness({ area }: Speck, { height }: Size): number {
  return clamp(1.5 - area / (70 * Math.max(1, height / 480) ** 2), 0, 1);
}

/** Weighs each speck of a frame against those of the frames around it. */
export function judgeSpecks({ now, before, after }: Context, size: Size): Suspect[] {
  const [back, ahead] = [
    before.slice(0, SPECK_REACH).filter(isNew),
    after.slice(0, SPECK_REACH).filter((_, i) => isNew(after[i - 1] ?? now)),
  ].map((side) => side.map(({ specks }) => specks));
  const [[previous = [], earlier = []], [next = [], later = []]] = [back, ahead];
  // At the end of a shot, one side speaks for both.
  const neighbours = [0, 1].flatMap((i) => [back[i] ?? ahead[i] ?? [], ahead[i] ?? back[i] ?? []]);

  const hasAlibi = (speck: Speck): boolean =>
    isInFlight(speck, next, previous, -1, size) ||
    isInFlight(speck, next, later, 2, size) ||
    isInFlight(speck, previous, earlier, 2, size) ||
    isStreaking(speck, previous) ||
    isStreaking(speck, next) ||
    (isInShower(speck, now.specks) && (isInShower(speck, previous) || isInShower(speck, next)));

  function weigh(speck: Speck): number {
    if (speck.isDropout) return speck.evidence;
    const [before1, after1, before2, after2] = neighbours.map((others) => kinship(speck, others));
    const kin = 2.2 * (before1 + after1) + 1.5 * Math.min(before1, after1) + 1.5 * (before2 + after2);
    // Small specks have neighbours by chance, and erasing a large thing does the most harm.
    const weight = clamp(Math.log(speck.area) / 3.2, 0.8, 1.4);
    // What has kin and is also joined to something is a limb.
    const joint = 1 + Math.min(0.6, 6 * (1 - speck.closure));
    const evidence = speck.evidence - kin * weight * joint;
    return evidence > ALIBI && hasAlibi(speck) ? ALIBI : evidence;
  }

  const specks = now.specks.filter(({ evidence }) => evidence > HOPELESS);
  const weights = specks.map(weigh);
  const soiling = Math.min(2, Math.log(1 + weights.filter((evidence) => evidence > 1).length / 2));
  return specks.map((speck, i) => ({
    kind: 'dust',
    runs: speck.runs,
    evidence: weights[i] + soiling * smallness(speck, size),
  }));
}

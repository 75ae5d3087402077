import type { FindingKind } from '../../common/masks/mask';
import { DetectSettings } from '../../common/settings';
import type { Need, Survey } from '../../common/survey';
import { visibleWear } from '../correct/survey';
import { findMasks } from '../detect';
import { proposeOverlays } from '../overlay';
import type { Footage } from '../picture/footage';
import type { ThreadPool } from '../threads/pool';

/** Where the excerpts lie, as shares of the clip, clear of leaders and titles; and the frames in each. */
const PLACES = [0.25, 0.5, 0.75];
const LENGTH = 7;
/** Damage is worth offering from this many sure findings in each frame. */
const SURE = 0.9;
const FEWEST = 0.4;

function excerptsOf(footage: Footage): Footage[] {
  const frameCount = Math.min(LENGTH, footage.frameCount);
  const starts = new Set(PLACES.map((place) => Math.floor(place * (footage.frameCount - frameCount))));
  return [...starts].map((start) => ({
    layout: footage.layout,
    frameCount,
    read: ({ from, to }, signal) => footage.read({ from: start + from, to: start + to }, signal),
  }));
}

/** How many sure findings of each kind the middle frames of some excerpts have, on average. */
async function findingRates(
  excerpts: Footage[],
  pool: ThreadPool,
  signal: AbortSignal,
): Promise<(...kinds: FindingKind[]) => number> {
  const settings = DetectSettings.parse({ find: ['dust', 'scratch'] });
  const found: FindingKind[] = [];
  let frames = 0;
  for (const footage of excerpts) {
    const margin = Math.max(0, Math.floor((footage.frameCount - 3) / 2));
    const range = { from: margin, to: footage.frameCount - margin };
    for (const { finding } of await findMasks({ footage, pool, settings }, range, { signal }))
      if (finding && (finding.confidence ?? 1) > SURE) found.push(finding.kind);
    frames += range.to - range.from;
  }
  return (...kinds) => found.filter((kind) => kinds.includes(kind)).length / frames;
}

/** Looks at a little of a clip, and says what it needs. */
export async function surveyClip(footage: Footage, pool: ThreadPool, signal: AbortSignal): Promise<Survey> {
  const excerpts = excerptsOf(footage);
  const rateOf = await findingRates(excerpts, pool, signal);
  const [dust, dropouts] = [rateOf('dust', 'scratch'), rateOf('dropout')];
  const isTape = dust + dropouts < FEWEST ? footage.layout.scan !== 'progressive' : dropouts > dust;
  const needs: Need[] = [];
  if (dust >= FEWEST) needs.push('dust');
  if (dropouts >= FEWEST && dropouts > dust / 4) needs.push('dropouts');
  const stamp = (await proposeOverlays(footage, signal)).at(0)?.box;
  if (stamp) needs.push('stamp');
  needs.push(...(await visibleWear(excerpts, pool, signal)));
  return { medium: isTape ? 'tape' : 'film', needs, stamp };
}

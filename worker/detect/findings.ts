import type { Box, Size } from '../../common/geometry';
import { growRuns } from '../../common/masks/grow';
import type { Mask } from '../../common/masks/mask';
import { protectedRuns, rasterise, rasteriseMask, unionOf } from '../../common/masks/rasterise';
import { countPixels, difference, forEachSpan, intersection, type Runs } from '../../common/masks/runs';
import type { DamageKind, DetectSettings } from '../../common/settings';
import { HOPELESS, type Suspect } from './context';
import { isBand } from './dust/shape';

/** One speck, scratch or stuck pixel in one frame. */
export interface Finding {
  kind: DamageKind;
  runs: Runs;
}

function boxOf(runs: Runs, width: number): Box {
  let [left, top, right, bottom] = [Infinity, Infinity, 0, 0];
  forEachSpan(runs, width, (y, x, length) => {
    left = Math.min(left, x);
    top = Math.min(top, y);
    right = Math.max(right, x + length);
    bottom = y + 1;
  });
  return { x: left, y: top, width: right - left, height: bottom - top };
}

function isAdmitted({ kind, runs, evidence }: Suspect, settings: DetectSettings, size: Size): boolean {
  if (!settings.find.includes(kind) || evidence <= HOPELESS * (2 * settings.sensitivity - 1)) return false;
  if (kind !== 'dust') return true;
  const box = boxOf(runs, size.width);
  return (isBand(box, size) ? box.height : Math.max(box.width, box.height)) <= settings.largest * size.height;
}

/** Dirt fades out beyond where it can be told from grain, and the more so the larger it is. */
function withMargin({ kind, runs }: Suspect, size: Size): Finding {
  const margin = kind === 'dust' && countPixels(runs) > 600 && !isBand(boxOf(runs, size.width), size) ? 2 : 1;
  return { kind, runs: growRuns(runs, margin, size) };
}

const overlaps = (a: Box, b: Box): boolean =>
  a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height && b.y < a.y + a.height;

/** Joins findings of one kind that share pixels, so that one click rejects what looks like one thing. */
function joined(findings: Finding[], width: number): Finding[] {
  let groups: (Finding & { box: Box })[] = [];
  for (const { kind, runs: own } of findings) {
    const box = boxOf(own, width);
    const touched = groups.filter(
      (group) => group.kind === kind && overlaps(group.box, box) && intersection(group.runs, own).length > 0,
    );
    const runs = unionOf([own, ...touched.map((group) => group.runs)]);
    if (touched.length > 0) groups = groups.filter((group) => !touched.includes(group));
    groups.push({ kind, runs, box: boxOf(runs, width) });
  }
  return groups;
}

/** The part of a finding outside `settled`. One that lies mostly inside goes whole, so that no rim of it remains. */
function outside({ kind, runs }: Finding, settled: Runs): Finding[] {
  const rest = settled.length > 0 ? difference(runs, settled) : runs;
  return countPixels(rest) < countPixels(runs) / 3 ? [] : [{ kind, runs: rest }];
}

/** The suspects of a frame that the settings admit, less what the user has painted, protected or rejected. */
export function findingsOf(
  suspects: Suspect[],
  settings: DetectSettings,
  size: Size,
  frame: number,
  masks: readonly Mask[],
): Finding[] {
  const admitted = suspects.filter((suspect) => isAdmitted(suspect, settings, size));
  const all = joined(
    admitted.map((suspect) => withMargin(suspect, size)),
    size.width,
  );
  // Against a moving picture, a scratch or a stuck pixel also looks like dust.
  const lasting = unionOf(all.filter(({ kind }) => kind !== 'dust').map(({ runs }) => runs));
  const distinct = all.flatMap((finding) => (finding.kind === 'dust' ? outside(finding, lasting) : finding));

  const rejected = unionOf(
    masks.filter(({ finding }) => finding?.rejected).map((mask) => rasteriseMask(mask, frame, size)),
  );
  const settled = unionOf([rejected, rasterise(masks, frame, size), protectedRuns(masks, frame, size)]);
  // A rejection holds even when new settings draw the finding larger.
  const isRejected = ({ runs }: Finding): boolean =>
    rejected.length > 0 && countPixels(intersection(runs, rejected)) > countPixels(runs) / 4;
  return distinct.filter((finding) => !isRejected(finding)).flatMap((finding) => outside(finding, settled));
}

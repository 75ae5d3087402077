import type { PixelLayout } from '../../common/clip';
import type { Box, Size } from '../../common/geometry';
import { growRuns } from '../../common/masks/grow';
import type { Mask } from '../../common/masks/mask';
import { protectedRuns, rasterise, rasteriseMask, unionOf } from '../../common/masks/rasterise';
import { countPixels, difference, forEachSpan, intersection, type Runs } from '../../common/masks/runs';
import type { DamageKind, DetectSettings } from '../../common/settings';
import { isBand } from './dust/specks';
import type { Suspect } from './suspects';

/** One speck, scratch or stuck pixel in one frame. */
export interface Finding {
  kind: DamageKind;
  runs: Runs;
}

/** The evidence that a suspect needs at a sensitivity of 0. At 1 it needs as much less than nothing. */
const STRICTEST = 4;

export function boxOf(runs: Runs, width: number): Box {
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
  if (!settings.find.includes(kind) || evidence <= STRICTEST * (1 - 2 * settings.sensitivity)) return false;
  if (kind !== 'dust') return true;
  const box = boxOf(runs, size.width);
  return (isBand(box, size) ? box.height : Math.max(box.width, box.height)) <= settings.largest * size.height;
}

/** Dirt fades out beyond where it can be told from grain, and the more so the larger it is. */
function withMargin({ kind, runs }: Suspect, size: Size): Finding {
  const margin = kind === 'dust' && countPixels(runs) > 600 ? 2 : 1;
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

/**
 * The suspects of a frame that the settings admit, less what the user has painted, protected or rejected.
 * One that lies mostly there is left out whole, so that no rim of it remains.
 */
export function findingsOf(
  suspects: Suspect[],
  settings: DetectSettings,
  layout: PixelLayout,
  frame: number,
  masks: readonly Mask[],
): Finding[] {
  const admitted = suspects.filter((suspect) => isAdmitted(suspect, settings, layout));
  const findings = joined(
    admitted.map((suspect) => withMargin(suspect, layout)),
    layout.width,
  );
  const rejected = masks
    .filter(({ finding }) => finding?.rejected)
    .map((mask) => rasteriseMask(mask, frame, layout));
  const refused = unionOf(rejected);
  const settled = unionOf([refused, rasterise(masks, frame, layout), protectedRuns(masks, frame, layout)]);
  if (settled.length === 0) return findings;
  return findings.flatMap(({ kind, runs }) => {
    const rest = difference(runs, settled);
    const area = countPixels(runs);
    const isRefused = countPixels(intersection(runs, refused)) > area / 4;
    return isRefused || countPixels(rest) < area / 4 ? [] : { kind, runs: rest };
  });
}

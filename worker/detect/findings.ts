import { contains } from '../../common/frames';
import { boxesOverlap, grownBox, type Box, type Size } from '../../common/geometry';
import { boundsOf } from '../../common/masks/bounds';
import { growRuns } from '../../common/masks/grow';
import type { FindingKind, Mask } from '../../common/masks/mask';
import {
  hasEffect,
  protectedRuns,
  rasterise,
  rasteriseMask,
  searchedRuns,
  unionOf,
} from '../../common/masks/rasterise';
import { isProposal, kindsFoundBy } from '../../common/masks/review';
import { countPixels, difference, intersection, NO_RUNS, type Runs } from '../../common/masks/runs';
import { thresholdOf, type DetectSettings } from '../../common/settings';
import type { Candidate } from './candidate';

/** One mark in one frame. */
export interface Finding {
  kind: FindingKind;
  runs: Runs;
  confidence: number;
}

function isAdmitted({ kind, runs, confidence }: Finding, settings: DetectSettings, size: Size): boolean {
  const box = boundsOf(runs, size.width);
  if (!box || confidence <= thresholdOf(settings.sensitivity)) return false;
  if (!kindsFoundBy(settings.find).includes(kind)) return false;
  const extent = kind === 'dust' ? Math.max(box.width, box.height) : kind === 'dropout' ? box.height : 0;
  return settings.largest === 1 || extent <= settings.largest * size.height;
}

/** Joins findings of one kind that touch, as a mark's two fields do, so that one key rejects what looks like one thing. */
function joined(findings: Finding[], size: Size): Finding[] {
  let groups: (Finding & { box: Box })[] = [];
  for (const own of findings) {
    const around = grownBox(boundsOf(own.runs, size.width) as Box, 1);
    let grown: Runs | undefined;
    const touched = groups.filter(
      ({ kind, box, runs }) =>
        kind === own.kind &&
        boxesOverlap(box, around) &&
        intersection(runs, (grown ??= growRuns(own.runs, 1, size))).length > 0,
    );
    if (touched.length > 0) groups = groups.filter((group) => !touched.includes(group));
    const all = [own, ...touched];
    const runs = unionOf(all.map((part) => part.runs));
    const confidence = Math.max(...all.map((part) => part.confidence));
    groups.push({ kind: own.kind, runs, confidence, box: boundsOf(runs, size.width) as Box });
  }
  return groups;
}

/** The part of a finding outside `settled`. One that lies mostly inside goes whole, so that no rim of it remains. */
function outside({ kind, runs, confidence }: Finding, settled: Runs): Finding[] {
  const rest = settled.length > 0 ? difference(runs, settled) : runs;
  return countPixels(rest) < countPixels(runs) / 3 ? [] : [{ kind, runs: rest, confidence }];
}

/** What lies outside the regions to search, if the frame has any. */
function unsearched(masks: readonly Mask[], frame: number, size: Size): Runs {
  const isLimited = masks.some(
    (mask) => mask.role === 'search' && hasEffect(mask) && contains(mask.frames, frame),
  );
  return isLimited
    ? difference(Uint32Array.of(0, size.width * size.height), searchedRuns(masks, frame, size))
    : NO_RUNS;
}

/** The candidates of a frame that the settings admit, less what the user has painted, protected, rejected or left out. */
export function findingsOf(
  candidates: Candidate[],
  settings: DetectSettings,
  size: Size,
  frame: number,
  masks: readonly Mask[],
): Finding[] {
  const beyond = unsearched(masks, frame, size);
  const admitted = candidates
    .map(({ kind, runs, evidence }) => ({
      kind,
      runs: beyond.length > 0 ? difference(runs, beyond) : runs,
      confidence: 1 / (1 + Math.exp(-evidence)),
    }))
    .filter((finding) => isAdmitted(finding, settings, size));
  const all = joined(admitted, size);
  // Against a moving picture, a stuck pixel also looks like dust.
  const stuck = growRuns(
    unionOf(all.filter(({ kind }) => kind === 'pixels').map(({ runs }) => runs)),
    1,
    size,
  );
  const distinct = all.flatMap((finding) => (finding.kind === 'dust' ? outside(finding, stuck) : finding));

  const rejected = unionOf(
    masks
      .filter(({ finding }) => finding?.rejected && !isProposal(finding.kind))
      .map((mask) => rasteriseMask(mask, frame, size)),
  );
  const settled = unionOf([rejected, rasterise(masks, frame, size), protectedRuns(masks, frame, size)]);
  // A rejection holds even when new settings draw the finding larger.
  const isRejected = ({ kind, runs }: Finding): boolean =>
    isProposal(kind)
      ? masks.some(({ finding }) => finding?.kind === kind && finding.rejected)
      : rejected.length > 0 && countPixels(intersection(runs, rejected)) > countPixels(runs) / 4;
  return distinct.filter((finding) => !isRejected(finding)).flatMap((finding) => outside(finding, settled));
}

import type { Finding, FindingKind, Mask } from './mask';

export const REVIEWS = ['unreviewed', 'accepted', 'rejected'] as const;
export type Review = (typeof REVIEWS)[number];

export const reviewOf = ({ rejected, accepted }: Finding): Review =>
  rejected ? 'rejected' : accepted ? 'accepted' : 'unreviewed';

export function withReview(mask: Mask, review: Review): Mask {
  if (!mask.finding) return mask;
  const finding: Finding = { ...mask.finding, rejected: review === 'rejected', accepted: true };
  if (review !== 'accepted') delete finding.accepted;
  return { ...mask, finding };
}

/** These rebuild so much of the picture that they wait for the user's word. */
export const isProposal = (kind: FindingKind): boolean => kind === 'frame' || kind === 'overlay';

export const isRepaired = (kind: FindingKind, review: Review): boolean =>
  review === 'accepted' || (review === 'unreviewed' && !isProposal(kind));

/** A search stores all that might be damage. What falls below the clip's threshold lies unseen until that is lowered. */
export const passes = (confidence: number, review: Review, threshold: number): boolean =>
  // Single precision is what the project's summaries hold.
  review !== 'unreviewed' || Math.fround(confidence) >= Math.fround(threshold);

export const isAdmitted = ({ finding }: Mask, threshold: number): boolean =>
  !finding || passes(finding.confidence ?? 1, reviewOf(finding), threshold);

/** Dust has always taken in dropouts, and a whole bad frame is the worst of either. */
const ALSO_FOUND: Partial<Record<FindingKind, FindingKind[]>> = {
  dust: ['dropout', 'frame'],
  dropout: ['frame'],
};

/** The kinds of finding that a search for these kinds can give. */
export const kindsFoundBy = (sought: readonly FindingKind[]): FindingKind[] => [
  ...new Set(sought.flatMap((kind) => [kind, ...(ALSO_FOUND[kind] ?? [])])),
];

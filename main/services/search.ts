import { randomUUID } from 'node:crypto';
import type { Job, Search } from '../../common/api/state';
import { contains, type FrameRange } from '../../common/frames';
import type { FindingKind, MaskChange } from '../../common/masks/mask';
import { kindsFoundBy } from '../../common/masks/review';
import type { Progress } from '../../common/reports';
import type { CallOptions } from '../../common/rpc/contract';
import type { DetectSettings } from '../../common/settings';
import type { Workers } from '../jobs/workers';
import type { StoredClip } from '../projects/clip-table';
import { listFindings } from '../projects/finding-queries';
import { footageOf } from '../projects/repair-order';
import { isReplacedBySearch, withFindings } from './found-masks';
import type { OpenProject } from './open-project';
import { overlayProposals } from './overlay-proposals';

export const SEARCH_LABEL = 'Find damage';

/** The first piece is short, so that its findings show at once. Later ones grow until they take about this long. */
const FIRST_PIECE = 32;
const PIECE_MS = 15_000;
/** Pieces also stop growing before their findings would make too large a message. */
const PIECE_FINDINGS = 30_000;

const lengthOf = (ranges: FrameRange[]): number => ranges.reduce((sum, { from, to }) => sum + to - from, 0);
const rangeOf = ({ range }: Pick<Job, 'range'>, { info }: StoredClip): FrameRange =>
  range ?? { from: 0, to: info.frameCount };

/** Searches a range, and gives the change that stores what was found. */
export async function searchRange(
  { file }: OpenProject,
  workers: Workers,
  clip: StoredClip,
  { range, settings }: { range: FrameRange; settings: DetectSettings },
  options: CallOptions<Progress>,
): Promise<{ change: MaskChange; count: number }> {
  const sought = { range, kinds: kindsFoundBy(settings.find) };
  const masks = file.masks.near(clip.id, range).filter((mask) => !isReplacedBySearch(mask, sought));
  const found = await workers.job.call('find', { ...footageOf(clip), range, masks, settings }, options);
  options.signal?.throwIfAborted();
  const stored = file.masks.of(clip.id).within({ from: Math.max(0, range.from - 1), to: range.to + 1 });
  return { change: withFindings(stored, found, sought), count: found.length };
}

/** From just before the playhead to the end, and then from the start. */
function planOf(range: FrameRange, playhead: number): FrameRange[] {
  const start = contains(range, playhead) ? playhead - FIRST_PIECE / 4 : range.from;
  if (start < range.from + FIRST_PIECE / 2) return [range];
  return [
    { from: start, to: range.to },
    { from: range.from, to: start },
  ];
}

/** The step of the history is made now, so that it does not come between later edits and their undoing. */
export function queueSearch(project: OpenProject, clip: StoredClip, range: FrameRange | null): string {
  const jobId = randomUUID();
  const left = planOf(rangeOf({ range }, clip), project.playheads.get(clip.id) ?? clip.playhead);
  // The faintest findings are stored too, so that the clip's threshold can move without a new search.
  const search = { settings: { ...clip.detect, sensitivity: 1 }, left };
  project.edit(SEARCH_LABEL, [{ clipId: clip.id }], { jobId });
  return project.queue.add({ clipId: clip.id, kind: 'find', range, output: null, search }, jobId);
}

/** A search that was undone has lost its findings, so it starts again as a new step. */
export function retrySearch(project: OpenProject, job: Job & { search: Search }): void {
  const { id, clipId, search } = job;
  if (project.file.history.stepOf(id) === undefined || search.left.length === 0) {
    project.edit(SEARCH_LABEL, [{ clipId }], { jobId: id });
    project.queue.checkpoint(id, {
      search: { ...search, left: [rangeOf(job, project.file.clips.get(clipId))] },
    });
  }
  project.queue.retry(id);
}

/** Stores each piece's findings and then its progress, so that a quit or a kill loses one piece at most. Gives the count. */
export async function runSearch(
  project: OpenProject,
  workers: Workers,
  clip: StoredClip,
  job: Job & { search: Search },
  { signal, onUpdate }: Required<CallOptions<Progress>>,
): Promise<number> {
  const whole = rangeOf(job, clip);
  const total = lengthOf([whole]);
  const { settings } = job.search;
  let { left } = job.search;
  for (let length = FIRST_PIECE; left.length > 0;) {
    const [{ from, to }, ...later] = left;
    const range = { from, to: Math.min(to, from + length) };
    const [before, started] = [total - lengthOf(left), performance.now()];
    const report = ({ done }: Pick<Progress, 'done'>): void =>
      onUpdate({ stage: 'finding', done: before + done, total });
    report({ done: 0 });
    const { change, count } = await searchRange(
      project,
      workers,
      project.file.clips.get(clip.id),
      { range, settings },
      { signal, onUpdate: report },
    );
    project.extend(job.id, { clipId: clip.id, masks: change });
    left = range.to < to ? [{ from: range.to, to }, ...later] : later;
    project.queue.checkpoint(job.id, { search: { settings, left } });
    const growth = Math.min(4, PIECE_MS / (performance.now() - started), PIECE_FINDINGS / count);
    length = Math.max(FIRST_PIECE, Math.round(lengthOf([range]) * growth));
  }
  const proposals = await overlayProposals(project, workers, clip, signal);
  if (proposals.put.length > 0) project.extend(job.id, { clipId: clip.id, masks: proposals });
  const countOf = (kind: FindingKind): number =>
    listFindings(
      project.file.masks,
      clip.id,
      { kind, range: whole, review: 'unreviewed', order: 'frame' },
      { offset: 0, count: 0 },
    ).total;
  return kindsFoundBy(settings.find).reduce((sum, kind) => sum + countOf(kind), 0);
}

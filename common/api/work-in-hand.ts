import type { Job, Project } from './state';

export const isUnfinished = ({ status }: Job): boolean => status === 'waiting' || status === 'running';

export const isBeingSearched = (jobs: readonly Job[], clipId: string): boolean =>
  jobs.some((job) => job.clipId === clipId && job.kind === 'find' && isUnfinished(job));

/** What closing the project would stop, in words for the user; null if nothing. */
export function describeWorkInHand(project: Project | null | undefined): string | null {
  const count = project && !project.queuePaused ? project.jobs.filter(isUnfinished).length : 0;
  if (count === 0) return null;
  const jobs = count === 1 ? 'A job is' : `${count} jobs are`;
  return `${jobs} not finished. What has been found and repaired is kept, and the rest goes on when you open this project again.`;
}

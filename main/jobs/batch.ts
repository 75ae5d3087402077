import type { Job } from '../../common/api/state';
import { isUnfinished } from '../../common/api/work-in-hand';

const shareDone = (job: Job): number =>
  isUnfinished(job) ? (job.progress?.done ?? 0) / (job.progress?.total || 1) : 1;

/** The jobs that the queue has worked on since it was last idle. */
export class Batch {
  private readonly ids = new Set<string>();

  /** `fraction` is null while there is no work. `outcome` is given once, when the last job ends. */
  update(all: readonly Job[]): { fraction: number | null; outcome: string | null } {
    for (const job of all) if (isUnfinished(job)) this.ids.add(job.id);
    const jobs = all.filter(({ id, status }) => this.ids.has(id) && status !== 'cancelled');
    if (jobs.some(isUnfinished)) {
      return { fraction: jobs.reduce((sum, job) => sum + shareDone(job), 0) / jobs.length, outcome: null };
    }

    this.ids.clear();
    const failed = jobs.filter(({ status }) => status === 'failed').length;
    const outcome = `${jobs.length - failed} done${failed > 0 ? `, ${failed} failed` : ''}.`;
    return { fraction: null, outcome: jobs.length > 0 ? outcome : null };
  }
}

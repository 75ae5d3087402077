import { z } from 'zod';
import type { Job } from '../../common/api/state';
import { FrameRange } from '../../common/frames';
import { DetectSettings, ExportSettings } from '../../common/settings';
import type { QueueState } from '../jobs/queue';
import type { Database } from './sqlite';

const StoredJob = z.object({
  id: z.string(),
  clipId: z.string(),
  kind: z.enum(['restore', 'export', 'find']),
  range: FrameRange.nullable(),
  output: z
    .object({
      path: z.string(),
      overwrite: z.boolean(),
      settings: ExportSettings,
      withReport: z.boolean().optional(),
    })
    .nullable(),
  search: z.object({ settings: DetectSettings, left: z.array(FrameRange) }).optional(),
  status: z.enum(['waiting', 'running', 'done', 'failed', 'cancelled']),
  failure: z.custom<Job['failure']>(),
  report: z.custom<Job['report']>(),
  count: z.int().optional(),
  warnings: z.array(z.string()).optional(),
});

export class QueueTable {
  constructor(private readonly db: Database) {}

  read(): QueueState {
    const row = z
      .object({ paused: z.int(), jobs: z.string() })
      .parse(this.db.prepare('SELECT paused, jobs FROM queue').get());
    const jobs = z.array(StoredJob).parse(JSON.parse(row.jobs));
    return {
      paused: row.paused === 1,
      jobs: jobs.map((job) => ({ ...job, progress: null, secondsLeft: null })),
    };
  }

  write({ paused, jobs }: QueueState): void {
    const stored = JSON.stringify(jobs.map((job) => StoredJob.parse(job)));
    this.db.prepare('UPDATE queue SET paused = ?, jobs = ?').run(Number(paused), stored);
  }
}

import { reportOf } from '../../common/failure';
import type { Workers } from '../jobs/workers';
import type { StoredClip } from '../projects/clip-table';
import { logError } from './log';
import type { OpenProject } from './open-project';

const keyOf = ({ id, fingerprint }: StoredClip): string => `${id} ${fingerprint}`;

/** Finds the cuts of new clips in the background, one clip at a time and on one thread. */
export class CutScanner {
  /** A scan that failed is not tried again until the project is reopened. */
  private readonly failed = new Set<string>();
  private busy = false;

  constructor(
    private readonly project: OpenProject,
    private readonly workers: Workers,
  ) {}

  async scanNext(): Promise<void> {
    const { file, sources } = this.project;
    const isDue = (clip: StoredClip): boolean =>
      !clip.cuts && !sources.missing.has(clip.id) && !this.failed.has(keyOf(clip));
    const clip = file.clips.all().find(isDue);
    if (!clip || this.busy) return;

    this.busy = true;
    try {
      await this.project.withClip(clip.id, null, async ({ path }, signal) => {
        const cuts = await this.workers.job.call('cuts', { source: path, threads: 1 }, { signal });
        file.write(() => file.clips.update(clip.id, { cuts }));
      });
      this.project.changed();
    } catch (error) {
      if (reportOf(error).code !== 'cancelled') this.failed.add(keyOf(clip));
      logError(`Finding the cuts of ${clip.name}`, error);
    } finally {
      this.busy = false;
    }
  }
}

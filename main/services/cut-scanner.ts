import { sourceOf } from '../../common/interpretation';
import type { Workers } from '../jobs/workers';
import type { StoredClip } from '../projects/clip-table';
import { logError } from './log';
import type { OpenProject } from './open-project';

const keyOf = ({ id, fingerprint }: StoredClip): string => `${id} ${fingerprint}`;

/** Finds the cuts of new clips in the background, one clip at a time and on one thread. */
export class CutScanner {
  /** A scan that failed is not tried again until the project is reopened. */
  private readonly failed = new Set<string>();
  private running?: Promise<void>;

  constructor(
    private readonly project: OpenProject,
    private readonly workers: Workers,
  ) {}

  scanNext(): void {
    const clip = this.running || this.project.closed ? undefined : this.dueClips().at(0);
    if (!clip) return;
    this.running = this.scan(clip).then(() => {
      this.running = undefined;
      this.scanNext();
    });
  }

  /** Settles once a clip has its cuts, or cannot get them. */
  async scanned(clipId: string): Promise<void> {
    this.scanNext();
    while (this.running && !this.project.closed && this.dueClips().some(({ id }) => id === clipId))
      await this.running;
  }

  private dueClips(): StoredClip[] {
    const { file, sources } = this.project;
    return file.clips
      .all()
      .filter((clip) => !clip.cuts && !sources.missing.has(clip.id) && !this.failed.has(keyOf(clip)));
  }

  private async scan(clip: StoredClip): Promise<void> {
    const { file } = this.project;
    try {
      await this.project.withClip(clip.id, null, async (current, signal) => {
        const cuts = await this.workers.job.call(
          'cuts',
          { source: sourceOf(current), threads: 1 },
          { signal },
        );
        file.write(() => file.clips.update(clip.id, { cuts }));
      });
      this.project.changed();
    } catch (error) {
      // A clip that was removed or went missing meanwhile is scanned when it comes back.
      if (!this.project.closed && this.dueClips().some(({ id }) => id === clip.id))
        this.failed.add(keyOf(clip));
      logError(`Finding the cuts of ${clip.name}`, error);
    }
  }
}

import type { Progress } from '../../common/reports';

const WINDOW_MS = 30_000;
const SHORTEST_MS = 1000;

/** Estimates from the recent pace alone, since frames that come from the cache go by much faster than new ones. */
export class TimeLeft {
  private samples: { at: number; done: number }[] = [];
  private stage?: Progress['stage'];

  /** Seconds until the stage ends, or null while it is too early to tell. */
  update({ stage, done, total }: Progress, now = performance.now()): number | null {
    // The wait for the first frame says nothing of the pace.
    if (stage !== this.stage || this.samples[0].done === 0) this.samples = [];
    this.stage = stage;
    this.samples.push({ at: now, done });
    while (this.samples.length > 2 && now - this.samples[1].at > WINDOW_MS) this.samples.shift();

    const [oldest] = this.samples;
    if (now - oldest.at < SHORTEST_MS || done <= oldest.done) return null;
    return ((total - done) * (now - oldest.at)) / (done - oldest.done) / 1000;
  }
}

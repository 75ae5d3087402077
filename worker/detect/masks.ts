import type { Mask } from '../../common/masks/mask';
import { shapeOfRuns } from '../../common/masks/spans';
import type { Finding } from './findings';

/** Turns findings into masks, frame after frame. A stuck pixel becomes one mask for as long as it is found. */
export class MaskBuilder {
  readonly masks: Mask[] = [];
  /** The stuck pixels of the latest frame, by their pixels. */
  private stuck = new Map<string, Mask>();

  constructor(private readonly width: number) {}

  add(frame: number, findings: Finding[]): void {
    const earlier = this.stuck;
    this.stuck = new Map();
    findings.forEach(({ kind, runs, confidence }, i) => {
      const same = kind === 'pixels' ? earlier.get(runs.join()) : undefined;
      const mask: Mask = same ?? {
        id: `found-${frame}-${i}`,
        order: 0,
        role: 'damage',
        shape: shapeOfRuns(runs, this.width),
        frames: { from: frame, to: frame + 1 },
        keyframes: [],
        grow: 0,
        hidden: false,
        finding: { kind, confidence, rejected: false },
      };
      if (same) same.frames.to = frame + 1;
      else this.masks.push(mask);
      if (kind === 'pixels') this.stuck.set(runs.join(), mask);
    });
  }
}

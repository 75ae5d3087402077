import type { Mask } from '../../common/masks/mask';
import { shapeOfRuns } from '../../common/masks/spans';
import type { Finding } from './findings';

/** How far a scratch may move from one frame to the next and still be the same one. */
const WANDER = 4;

interface Open {
  mask: Mask;
  /** The first pixel of the shape, and where that lay in the latest frame. */
  start: number;
  latest: number;
  outline: string;
}

/**
 * Turns findings into masks, frame after frame. A scratch or a stuck pixel that keeps its shape becomes one mask
 * with keyframes, which covers exactly the pixels that were found.
 */
export class MaskBuilder {
  readonly masks: Mask[] = [];
  private open: Open[] = [];

  constructor(private readonly width: number) {}

  add(frame: number, findings: Finding[]): void {
    const candidates = new Set(this.open);
    this.open = [];
    findings.forEach(({ kind, runs }, i) => {
      const shape = shapeOfRuns(runs, this.width);
      const mask: Mask = {
        id: `found-${frame}-${i}`,
        order: 0,
        role: 'damage',
        shape,
        frames: { from: frame, to: frame + 1 },
        keyframes: [],
        grow: 0,
        hidden: false,
        finding: { kind, rejected: false },
      };
      if (kind === 'dust') return void this.masks.push(mask);

      const x = shape.spans[1];
      const outline = `${kind} ${shape.spans.map((value, at) => (at % 3 === 1 ? value - x : value))}`;
      const slack = kind === 'scratch' ? WANDER : 0;
      const same = [...candidates].find(
        (open) => open.outline === outline && Math.abs(open.latest - x) <= slack,
      );
      if (same) {
        candidates.delete(same);
        extend(same, frame, x);
      } else this.masks.push(mask);
      this.open.push(same ?? { mask, start: x, latest: x, outline });
    });
  }
}

function extend(open: Open, frame: number, x: number): void {
  const { mask, start, latest } = open;
  mask.frames.to = frame + 1;
  if (x === latest) return;
  if (mask.keyframes.at(-1)?.frame !== frame - 1)
    mask.keyframes.push({ frame: frame - 1, dx: latest - start, dy: 0 });
  mask.keyframes.push({ frame, dx: x - start, dy: 0 });
  open.latest = x;
}

import type { FrameRange } from '../../common/frames';
import { MAX_SIDE } from '../../common/limits';
import type { FindingKind, Mask } from '../../common/masks/mask';
import { rasteriseMask } from '../../common/masks/rasterise';
import { reviewOf, type Review } from '../../common/masks/review';
import { countPixels } from '../../common/masks/runs';

// Projects store these by their positions: add to the ends only.
const KINDS = ['dust', 'scratch', 'pixels', 'dropout', 'frame', 'overlay'] as const satisfies FindingKind[];
const REVIEWS = ['unreviewed', 'accepted', 'rejected'] as const satisfies Review[];
const COLUMNS = 6;

export interface FindingFacts extends FrameRange {
  size: number;
  confidence: number;
  kind: FindingKind;
  review: Review;
}

function sizeOf(mask: Mask): number {
  if (mask.shape.kind === 'spans')
    return mask.shape.spans.reduce((sum, n, i) => (i % 3 === 2 ? sum + n : sum), 0);
  return countPixels(rasteriseMask(mask, mask.frames.from, { width: MAX_SIDE, height: MAX_SIDE }));
}

/** All that counting, filtering and sorting need of some findings, as six floats each. A million take 24 MB. */
export class Summary {
  /** Holds the frames of all its findings. */
  readonly frames: FrameRange = { from: Infinity, to: 0 };

  private constructor(private readonly rows: Float32Array) {
    for (let at = 0; at < rows.length; at += COLUMNS) {
      this.frames.from = Math.min(this.frames.from, rows[at]);
      this.frames.to = Math.max(this.frames.to, rows[at + 1]);
    }
  }

  static of(findings: readonly Mask[]): Summary {
    const rows = new Float32Array(COLUMNS * findings.length);
    findings.forEach((mask, i) => {
      const { frames, finding, hidden } = mask;
      if (!finding) return;
      const kind = KINDS.indexOf(finding.kind);
      const review = REVIEWS.indexOf(hidden ? 'rejected' : reviewOf(finding));
      rows.set([frames.from, frames.to, sizeOf(mask), finding.confidence ?? 1, kind, review], COLUMNS * i);
    });
    return new Summary(rows);
  }

  static read(bytes: Uint8Array): Summary {
    if (bytes.length % (4 * COLUMNS) !== 0) throw new SyntaxError('A summary of findings is cut short');
    // Copied, since floats must be aligned.
    return new Summary(new Float32Array(new Uint8Array(bytes).buffer));
  }

  get bytes(): Buffer {
    return Buffer.from(this.rows.buffer);
  }

  /** `facts` is one object, refilled for each finding. */
  forEach(visit: (facts: FindingFacts, index: number) => void): void {
    const { rows } = this;
    const facts: FindingFacts = {
      from: 0,
      to: 0,
      size: 0.5,
      confidence: 0.5,
      kind: 'dust',
      review: 'unreviewed',
    };
    for (let at = 0, index = 0; at < rows.length; at += COLUMNS, index++) {
      facts.from = rows[at] | 0;
      facts.to = rows[at + 1] | 0;
      facts.size = rows[at + 2];
      facts.confidence = rows[at + 3];
      facts.kind = KINDS[rows[at + 4] | 0];
      facts.review = REVIEWS[rows[at + 5] | 0];
      visit(facts, index);
    }
  }
}

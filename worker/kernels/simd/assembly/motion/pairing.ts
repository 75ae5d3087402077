import { Flow, SPACING } from '../shared/flow';
import { Level } from '../shared/level';
import {
  compare,
  contrastOf,
  isHidden,
  measureSlope,
  nearestPatch,
  NO_EVIDENCE,
  PATCH_BYTES,
  Residual,
  samplePatch,
} from './patch';

/**
 * Two levels and the flow that matches them: a node at p with motion f pairs `to` at p + f with `from` at p.
 * To look across a frame that shows nothing, `from` lies on its far side and is read at p − lever·f.
 */
@unmanaged
export class Pairing {
  from: Level = changetype<Level>(0);
  to: Level = changetype<Level>(0);
  flow: Flow = changetype<Flow>(0);
  /** Room for seven patches. */
  patches: usize = 0;
  lever: f32 = 0;
  private cornerX: f32 = 0;
  private cornerY: f32 = 0;
  private source: usize = 0;
  /** Which of the two residuals is that of the kept move, and the patch in `from` that goes with it. */
  private kept: i32 = 0;
  private keptSource: usize = 0;

  visit(column: i32, row: i32): void {
    this.cornerX = ((this.flow.left + column) * SPACING - 2) as f32;
    this.cornerY = ((this.flow.top + row) * SPACING - 2) as f32;
    this.source = nearestPatch(this.from, this.cornerX, this.cornerY);
  }

  /** The visited node's mismatch if it moved by (u, v). */
  cost(u: f32, v: f32): f32 {
    const x = this.cornerX;
    const y = this.cornerY;
    if (this.lever === 0) {
      if (isHidden(this.source, this.from.stride)) return (this.residual.cost = NO_EVIDENCE);
      return compare(this.to, x + u, y + v, this.source, this.from.stride, this.residual);
    }
    this.source = nearestPatch(this.from, x - this.lever * u, y - this.lever * v);
    samplePatch(this.from, x - this.lever * u, y - this.lever * v, this.patches, this.residual);
    return compare(this.to, x + u, y + v, this.patches, 16, this.residual);
  }

  /** Keeps the move that was tried last. */
  keep(): void {
    this.kept = ~this.kept & 1;
    this.keptSource = this.source;
  }

  /** Of the kept move: see `measureSlope`. */
  slope(terms: usize): void {
    measureSlope(this.residualAt(this.kept), this.keptSource, this.from.stride, terms);
  }

  /** The contrast of the two patches that such a move pairs. */
  detail(u: f32, v: f32): f32 {
    samplePatch(this.to, this.cornerX + u, this.cornerY + v, this.patches, this.residual);
    const other = contrastOf(this.residual);
    const x = this.cornerX - this.lever * u;
    samplePatch(this.from, x, this.cornerY - this.lever * v, this.patches, this.residual);
    return other + contrastOf(this.residual);
  }

  private get residual(): Residual {
    return this.residualAt(~this.kept & 1);
  }

  private residualAt(index: i32): Residual {
    return changetype<Residual>(this.patches + (1 + 3 * index) * PATCH_BYTES);
  }
}

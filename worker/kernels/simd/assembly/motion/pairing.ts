import { Flow, SPACING } from '../shared/flow';
import { Level } from '../shared/level';
import { measureSlope, mismatch, nearestPatch, PATCH_BYTES, samplePatch, Slope } from './patch';

/**
 * Two levels and the flow that matches them: a node at p with motion f pairs `to` at p + f with `from` at p.
 * To look across a frame that shows nothing, `from` lies on its far side and is read at p + pivot − lever·f.
 */
@unmanaged
export class Pairing {
  from: Level = changetype<Level>(0);
  to: Level = changetype<Level>(0);
  flow: Flow = changetype<Flow>(0);
  /** Vectors on the same nodes as `flow`, or 0 for none. */
  pivots: usize = 0;
  /** Room for two patches. */
  patches: usize = 0;
  lever: f32 = 0;
  private cornerX: f32 = 0;
  private cornerY: f32 = 0;
  private fromX: f32 = 0;
  private fromY: f32 = 0;

  visit(column: i32, row: i32): void {
    const flow = this.flow;
    this.fromX = this.cornerX = ((flow.left + column) * SPACING - 2) as f32;
    this.fromY = this.cornerY = ((flow.top + row) * SPACING - 2) as f32;
    if (this.pivots) {
      const pivot = this.pivots + flow.at(column, row) - flow.vectors;
      this.fromX += load<f32>(pivot);
      this.fromY += load<f32>(pivot, 4);
    }
    if (this.lever === 0) samplePatch(this.from, this.fromX, this.fromY, this.patches);
  }

  /** The visited node's mismatch if it moved by (u, v). */
  cost(u: f32, v: f32): f32 {
    this.sample(u, v);
    return mismatch(this.patches, this.patches + PATCH_BYTES);
  }

  slope(u: f32, v: f32, slope: Slope): void {
    this.sample(u, v);
    const source = nearestPatch(this.from, this.fromX - this.lever * u, this.fromY - this.lever * v);
    measureSlope(this.patches, this.patches + PATCH_BYTES, source, this.from.stride as usize, slope);
  }

  private sample(u: f32, v: f32): void {
    if (this.lever !== 0)
      samplePatch(this.from, this.fromX - this.lever * u, this.fromY - this.lever * v, this.patches);
    samplePatch(this.to, this.cornerX + u, this.cornerY + v, this.patches + PATCH_BYTES);
  }
}

import { Pairing } from './pairing';
import { mismatch, NO_EVIDENCE, PATCH_BYTES } from './patch';
import { NOISE } from './search';

/** What a sampled patch would mismatch a flat one of its own brightness by. `spare` is overwritten. */
function contrast(patch: usize, spare: usize): f32 {
  let sums = i32x4.splat(0);
  for (let row = patch; row < patch + PATCH_BYTES; row += 16)
    sums = i32x4.add(sums, i32x4.extadd_pairwise_i16x8_s(v128.load(row)));
  const sum =
    i32x4.extract_lane(sums, 0) +
    i32x4.extract_lane(sums, 1) +
    i32x4.extract_lane(sums, 2) +
    i32x4.extract_lane(sums, 3);
  for (let row = spare; row < spare + PATCH_BYTES; row += 16)
    v128.store(row, i16x8.splat(((sum >> 6) & ~1) as i16));
  return mismatch(patch, spare);
}

/**
 * The share of the two pictures' detail that the flow leaves unexplained: near 0 within a shot, and large across a cut.
 * `scratch` holds a patch.
 */
export function unexplained(pairing: Pairing, scratch: usize): f32 {
  const flow = pairing.flow;
  let sum: f32 = 0;
  let weights: f32 = 1;
  for (let row = 0; row < flow.rows; row++) {
    for (let column = 0; column < flow.columns; column++) {
      const vector = flow.at(column, row);
      pairing.visit(column, row);
      const cost = pairing.cost(load<f32>(vector), load<f32>(vector, 4));
      if (cost === NO_EVIDENCE) continue;
      const detail = contrast(pairing.patches, scratch) + contrast(pairing.patches + PATCH_BYTES, scratch);
      const weight = (detail + cost) / (detail + cost + 8 * NOISE);
      sum += weight * min<f32>(1, cost / (detail + NOISE));
      weights += weight;
    }
  }
  return sum / weights;
}

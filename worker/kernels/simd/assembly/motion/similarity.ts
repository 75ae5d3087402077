import { Pairing } from './pairing';
import { NO_EVIDENCE } from './patch';
import { NOISE } from './search';

/** The share of the two pictures' detail that the flow leaves unexplained: near 0 within a shot, and large across a cut. */
export function unexplained(pairing: Pairing): f32 {
  const flow = pairing.flow;
  let sum: f32 = 0;
  let weights: f32 = 1;
  for (let row = 0; row < flow.rows; row++) {
    for (let column = 0; column < flow.columns; column++) {
      const vector = flow.at(column, row);
      pairing.visit(column, row);
      const cost = pairing.cost(load<f32>(vector), load<f32>(vector, 4));
      if (cost === NO_EVIDENCE) continue;
      const detail = pairing.detail(load<f32>(vector), load<f32>(vector, 4));
      const weight = (detail + cost) / (detail + cost + 8 * NOISE);
      sum += weight * min<f32>(1, cost / (detail + NOISE));
      weights += weight;
    }
  }
  return sum / weights;
}

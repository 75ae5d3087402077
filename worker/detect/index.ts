export { findCuts } from './cuts';
export { findMasks, foundDamage, LiveSearch, type Search } from './search';
export type { Bench, Watch } from './stream';
export { trackMask } from './track';

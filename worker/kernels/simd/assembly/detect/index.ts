export { findPoints } from './points';
export { findSeeds, measureExcess } from './spikes';
export { averageRows, measureRidges, sumAlong } from './strips';

export { describe } from './features';
export { compensate, pack, shiftColour, unpack } from './images';
export { findPoints } from './points';
export { measureProminence } from './prominence';
export { measureRidges } from './ridges';
export { measureRanges } from './ranges';
export { matchPixels } from './match';
export { averageColumns, averageRows, measureClarity, sumAlong } from './strips';

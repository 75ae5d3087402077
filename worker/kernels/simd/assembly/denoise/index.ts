export { filterBlocks } from './blocks';
export { measureBlocks } from './measure';
export { addResidual, declip, fillUnknown, splitTube, storeMixed } from './tube';

export { coverDamage, crop, revealGuess, toSamples } from './crop';
export { startEstimate, weigh } from './evidence';
export { fill, fillBytes } from './fill';
export { stretchMembrane } from './membrane';
export { measureRoughness } from './roughness';
export { warp } from './warp';
export { addGrain } from './grain';
export { cutLevel, cutPattern, findKindred } from './kindred';
export { addModel, correctEvidence, cutSlice, fitModel, makeBase } from './tube';

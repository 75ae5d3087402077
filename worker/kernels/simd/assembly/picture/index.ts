export { coverDamage, crop, revealGuess, toSamples } from './crop';
export { insist, startEstimate, weigh } from './evidence';
export { fill, fillBytes } from './fill';
export { laplaceFill } from './laplace';
export { measureRoughness } from './roughness';
export { warp } from './warp';
export { addGrain } from './grain';
export { cutLevel, cutPattern, findSimilar } from './block-matching';
export { addModel, correctEvidence, cutSlice, fitModel, makeBase } from './tube';

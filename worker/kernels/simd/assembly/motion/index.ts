export { follow, resample, visiblePoints } from './compose';
export { unexplained } from './similarity';
export { halve, markUnknown, readLuma, surround } from './pyramid';
export { relax } from './relax';
export { search } from './search';
export { match } from './match';
export { brighten, warp } from './warp';
export { findSpikes, hideSpikes } from './spikes';

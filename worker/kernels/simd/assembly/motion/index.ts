export { follow, resample, visiblePoints } from './fields';
export { unexplained } from './likeness';
export { halve, markUnknown, readLuma, surround } from './pyramid';
export { relax } from './relax';
export { search } from './search';

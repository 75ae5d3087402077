export { findMasks, foundDamage, LiveSearch, Searcher, type Search } from './search';

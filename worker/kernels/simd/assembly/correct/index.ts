export { relight, shrinkPlane } from './light';
export { resamplePlane } from './resample';

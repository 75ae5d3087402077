import { Failure } from '../../common/failure';
import { grownBox } from '../../common/geometry';
import { boundsOf } from '../../common/masks/bounds';
import type { Handlers } from '../../common/rpc/contract';
import type { JobApi } from '../../common/worker-api/jobs';
import { checkRange, openSource } from '../media';
import { formatSize, named } from '../media/files';
import { openMedia } from '../media/input/source';
import { packReference } from '../restore/retouch/reference';
import { regionOf } from './overlays';

/** Kept around the mask, for the picture to move in. */
const MARGIN = 64;

export const readReference: Handlers<JobApi>['readReference'] = async (
  { mask, frame, file, ...order },
  { signal },
) => {
  const source = await openSource(order.source, signal);
  checkRange(source, { from: frame, to: frame + 1 });
  const { layout } = source;
  const { media } = await openMedia(file, {}, signal);
  const [size, clipSize] = [media.picture.layout, layout].map(formatSize);
  if (size !== clipSize)
    throw new Failure('bad-input', `${named(file)} is ${size}, but the clip is ${clipSize}.`);
  const bounds = boundsOf(regionOf(mask, layout).area, layout.width);
  if (!bounds) throw new Failure('bad-mask', 'The mask lies outside the picture.');
  for await (const retouched of media.read({ range: { from: 0, to: 1 }, layout }, signal))
    return packReference(retouched, layout, frame, grownBox(bounds, MARGIN));
  throw new Failure('unreadable', `${named(file)} holds no picture.`);
};

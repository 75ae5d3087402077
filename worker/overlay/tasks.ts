import type { PixelLayout } from '../../common/clip';
import type { Runs } from '../../common/masks/runs';
import { defineTask, type Task } from '../threads/task';
import { Cropper, type Crop } from './crop';
import { fitMatte, type Matte } from './matte';
import { findSolid, type Solid } from './solid';

/** What stands in a region through all of its frames. */
export interface Standing {
  matte?: Matte;
  solid?: Solid;
}

export const findStanding = defineTask(
  'overlay.standing',
  (heap, { layout, area, samples }: { layout: PixelLayout; area: Runs; samples: Crop[] }): Standing => {
    const cropper = new Cropper(heap, layout, area);
    return { matte: fitMatte(samples, cropper), solid: findSolid(samples, cropper) };
  },
);

export const overlayTasks: Task<unknown, unknown>[] = [findStanding];

import type { Handlers } from '../../common/rpc/contract';
import type { JobApi } from '../../common/worker-api/jobs';
import { writeFootage } from '../media';
import type { Footage } from '../picture/footage';
import { SAMPLE_FRAME_RATE, sampleFootage, sampleMasks } from '../sample';
import { counting } from './progress';

export const sample: Handlers<JobApi>['sample'] = async ({ path }, { signal, update }) => {
  const footage = sampleFootage();
  const task = { stage: 'exporting', total: footage.frameCount } as const;
  const metered: Footage = {
    ...footage,
    read: (...request) => counting(footage.read(...request), task, update),
  };
  const output = { path, overwrite: false };
  await writeFootage(metered, { frameRate: SAMPLE_FRAME_RATE, settings: { format: 'ffv1' }, output }, signal);
  return sampleMasks();
};

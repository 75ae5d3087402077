import { createHash } from 'node:crypto';
import type { Runs } from '../../common/masks/runs';

/** Names a set of pixels in the key of a cache. */
export const digestOf = (runs: Runs): string => createHash('sha1').update(runs).digest('base64');

import { Failure } from '../../../common/failure';
import { MAX_FRAMES, MAX_SIDE } from '../../../common/limits';
import { formatSize, named } from '../files';

export function tooManyFrames(path: string): Failure {
  const limit = MAX_FRAMES.toLocaleString('en');
  return new Failure('over-limit', `${named(path)} has more than ${limit} frames, which is the limit.`);
}

export function checkSize(
  path: string,
  { width = 0, height = 0 }: { width?: number; height?: number },
): void {
  if (Math.max(width, height) <= MAX_SIDE) return;
  const size = formatSize({ width, height });
  throw new Failure('over-limit', `${named(path)} is ${size}. The limit is ${MAX_SIDE} pixels a side.`);
}

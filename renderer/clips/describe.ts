import type { ClipInfo } from '../../common/clip';
import { formatDuration } from '../controls/format';

export function describeClip({ layout, frameRate, duration }: ClipInfo): string {
  const scan = layout.scan === 'progressive' ? '' : 'i';
  return `${layout.width}×${layout.height}${scan} · ${Number(frameRate.toFixed(2))} fps · ${formatDuration(duration)}`;
}

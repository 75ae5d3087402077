import type { Mask } from './mask';

/**
 * Whether a mask can mean the same in another clip: a logo or a dead pixel can, but a speck, a found scratch or
 * anything that was tracked cannot. A mask on only some of the frames goes only with `ranges`.
 */
export function isPortable(
  { finding, frames, keyframes }: Mask,
  frameCount: number,
  ranges: boolean,
): boolean {
  if (keyframes.length > 0 || (finding && finding.kind !== 'pixels' && finding.kind !== 'overlay'))
    return false;
  const length = frames.to - frames.from;
  return length >= frameCount || (ranges && length > 1);
}

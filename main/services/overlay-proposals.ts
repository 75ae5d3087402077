import type { FrameRange } from '../../common/frames';
import type { Mask, MaskChange } from '../../common/masks/mask';
import { rasteriseMask } from '../../common/masks/rasterise';
import { intersection } from '../../common/masks/runs';
import type { Workers } from '../jobs/workers';
import type { StoredClip } from '../projects/clip-table';
import { findingIds } from '../projects/finding-pages';
import { repairOrder } from '../projects/repair-order';
import type { OpenProject } from './open-project';

/** The clip's standing overlays as proposals, leaving out those that a mask or an earlier finding has dealt with. */
export async function overlayProposals(
  { file }: OpenProject,
  workers: Workers,
  clip: StoredClip,
  signal: AbortSignal,
): Promise<MaskChange> {
  const { layout, frameCount } = clip.info;
  const frame = frameCount >> 1;
  const middle: FrameRange = { from: frame, to: frame + 1 };
  const { source } = repairOrder(file, clip, middle);
  const proposals = await workers.job.call('proposeOverlays', { source }, { signal });
  const standing = file.masks
    .within(clip.id, middle)
    .filter(
      ({ role, frames }) =>
        role === 'overlay' || (role !== 'search' && frames.to - frames.from > frameCount / 2),
    )
    .filter(({ role, finding }) => role === 'overlay' || !finding);
  const idAt = findingIds();
  const masks = proposals.map(({ box, confidence }): Mask => ({
    id: idAt(0),
    order: Math.min(0, ...standing.map(({ order }) => order)) - 1,
    role: 'overlay',
    shape: { kind: 'rectangle', ...box },
    frames: { from: 0, to: frameCount },
    keyframes: [],
    grow: 0,
    hidden: false,
    finding: { kind: 'overlay', confidence, rejected: false },
  }));
  const meet = (a: Mask, b: Mask): boolean =>
    intersection(rasteriseMask(a, frame, layout), rasteriseMask(b, frame, layout)).length > 0;
  return { put: masks.filter((mask) => !standing.some((other) => meet(mask, other))), remove: [] };
}

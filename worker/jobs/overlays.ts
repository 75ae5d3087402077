import { randomUUID } from 'node:crypto';
import { basename } from 'node:path';
import { Failure } from '../../common/failure';
import { contains, type FrameRange } from '../../common/frames';
import type { Size } from '../../common/geometry';
import { Mask } from '../../common/masks/mask';
import { hasEffect, overlayRuns, rasteriseMask, unionOf } from '../../common/masks/rasterise';
import { intersection, union, NO_RUNS, type Runs } from '../../common/masks/runs';
import { shapeOfRuns } from '../../common/masks/spans';
import type { Warned } from '../../common/worker-api/jobs';
import { openMaskFile } from '../media';
import type { Overlays, Region, Regions } from '../overlay';
import type { Footage } from '../picture/footage';
import { connectedParts } from '../picture/raster';
import type { Restoration } from '../restore/restoration';
import { damageTrack } from './damage';

type MasksAt = (frame: number) => readonly Mask[];

const regions = new WeakMap<Mask, Region>();

/** A mask that moves has all the places of its keyframes for its region. */
export function regionOf(mask: Mask, size: Size): Region {
  const { frames, keyframes } = mask;
  const places = [
    frames.from,
    ...keyframes.map(({ frame }) => frame).filter((frame) => contains(frames, frame)),
  ];
  const region = regions.get(mask) ?? {
    frames,
    area: unionOf(places.map((frame) => rasteriseMask(mask, frame, size))),
  };
  regions.set(mask, region);
  return region;
}

function regionsOf(masksAt: MasksAt, size: Size): Regions {
  const at = (frame: number): Region[] =>
    masksAt(frame)
      .filter((mask) => mask.role === 'overlay' && hasEffect(mask))
      .sort((a, b) => a.order - b.order)
      .map((mask) => regionOf(mask, size))
      .filter(({ area }) => area.length > 0);
  return {
    at,
    allowedAt(frame) {
      const areas = at(frame).map(({ area }) => area);
      return intersection(overlayRuns(masksAt(frame), frame, size), unionOf(areas));
    },
  };
}

/**
 * The restoration with its overlays unblended, and what is opaque of them added to its damage. If it is `unread`, no
 * picture is read to find that, and frames that have not been looked at have none.
 */
export function withOverlays(
  restoration: Restoration,
  masksAt: MasksAt,
  overlays: Overlays,
  unread = false,
): Restoration {
  const { layout } = restoration.footage;
  const unblended = overlays.takenOff(regionsOf(masksAt, layout), restoration.footage);
  const tracks = [restoration.masks, unread ? unblended.knownOpaque : unblended.opaque].filter(
    (track) => !!track,
  );
  return {
    ...restoration,
    masksAt,
    footage: unblended.footage,
    earlier: unblended,
    masks: damageTrack(layout, [], tracks),
  };
}

/** An overlay mask for each separate patch of a mask file, over each stretch of frames in which the file has any. */
export async function overlayMasksOf(
  { overlayFile, scaleMask }: { overlayFile?: string; scaleMask?: boolean },
  footage: Footage,
  signal: AbortSignal,
): Promise<Mask[]> {
  if (overlayFile === undefined) return [];
  const { layout, frameCount } = footage;
  const file = await openMaskFile(overlayFile, footage, signal, { scale: scaleMask });
  const stretches: { frames: FrameRange; area: Runs }[] = [];
  let [frame, previous] = [0, NO_RUNS];
  for await (const runs of file.read({ from: 0, to: frameCount }, signal)) {
    if (runs.length > 0 && previous.length === 0)
      stretches.push({ frames: { from: frame, to: frame }, area: NO_RUNS });
    const last = stretches[stretches.length - 1];
    if (runs.length > 0) {
      last.frames.to++;
      if (runs !== previous) last.area = union(last.area, runs);
    }
    [frame, previous] = [frame + 1, runs];
  }
  if (stretches.length === 0)
    throw new Failure('bad-mask', `The overlay's mask “${basename(overlayFile)}” marks nothing.`);
  return stretches.flatMap(({ frames, area }) =>
    connectedParts(area, layout.width).map((part, order) => {
      const shape = shapeOfRuns(part, layout.width);
      // Above every mask of a project, so that none of its erasers applies.
      return Mask.parse({ id: randomUUID(), order: 2 ** 40 + order, role: 'overlay', shape, frames });
    }),
  );
}

/** The warnings so far, and one for each region in which a job found no overlay. */
export function noticeOfMisses(overlays: Overlays, { warnings = [] }: Warned): Warned {
  const misses = overlays
    .missed()
    .map(
      ({ x, y, width, height }) =>
        `No logo or stamp was found in the ${width}×${height} box at ${x}, ${y}, so it is unchanged. To rebuild all of it, mark it as damage (--mask).`,
    );
  return misses.length > 0 ? { warnings: [...warnings, ...misses] } : {};
}

import type { Crop } from '../../common/api/findings';
import { grownBox, type Box, type Size } from '../../common/geometry';
import { boundsOf } from '../../common/masks/bounds';
import { growRuns } from '../../common/masks/grow';
import type { Mask } from '../../common/masks/mask';
import { rasteriseMask } from '../../common/masks/rasterise';
import { withReview } from '../../common/masks/review';
import { countPixels, paintRuns, type Runs } from '../../common/masks/runs';
import { clamp } from '../../common/numbers';
import type { Picture, Repair } from '../../common/pictures';
import { holdMasks } from '../jobs/held-masks';
import type { Workers } from '../jobs/workers';
import type { StoredClip } from '../projects/clip-table';
import { footageOf } from '../projects/repair-order';
import type { OpenProject } from './open-project';

const SMALLEST_SIDE = 40;
/** Larger crops are sent reduced. */
const LARGEST_SIDE = 256;
/** Of a scratch or a streak, a piece this long says more than the whole. */
const LINE_SIDE = 112;
/** Subsampled colour changes this far beyond a mask. */
const RIM = 2;
/** Other damage counts for the repair if it lies this near the crop, in frames and in pixels. */
const NEARBY = { frames: 4, pixels: 48 };

/** A square around the pixels, with as much picture again beside them, moved to lie in the frame. */
function cropBox(runs: Runs, size: Size): Box {
  const bounds = boundsOf(runs, size.width) ?? { x: 0, y: 0, ...size };
  const longest = Math.max(bounds.width, bounds.height);
  const isLine = longest > LINE_SIDE && countPixels(runs) < (longest * LINE_SIDE) / 6;
  const middle = 2 * (runs.length >> 2);
  const onLine = runs[middle] + runs[middle + 1] / 2;
  const [x, y] = isLine
    ? [onLine % size.width, onLine / size.width]
    : [bounds.x + bounds.width / 2, bounds.y + bounds.height / 2];
  const side = isLine ? LINE_SIDE : Math.max(SMALLEST_SIDE, 2 * longest);
  const [width, height] = [Math.min(side, size.width), Math.min(side, size.height)];
  return {
    x: clamp(Math.round(x - width / 2), 0, size.width - width),
    y: clamp(Math.round(y - height / 2), 0, size.height - height),
    width,
    height,
  };
}

const stepOf = ({ width, height }: Box): number => Math.ceil(Math.max(width, height) / LARGEST_SIDE);

/** The part `box` of the layers, each drawn over the one before. */
function cut(layers: (Box & Picture)[], box: Box): Picture {
  const step = stepOf(box);
  const [width, height] = [Math.ceil(box.width / step), Math.ceil(box.height / step)];
  const rgba = new Uint8Array(4 * width * height);
  const firstAt = (offset: number): number => Math.max(0, Math.ceil(offset / step));
  for (const layer of layers) {
    const [left, top] = [layer.x - box.x, layer.y - box.y];
    for (let row = firstAt(top); row < Math.min(height, firstAt(top + layer.height)); row++) {
      for (let column = firstAt(left); column < Math.min(width, firstAt(left + layer.width)); column++) {
        const from = 4 * ((row * step - top) * layer.width + column * step - left);
        for (let i = 0; i < 4; i++) rgba[4 * (row * width + column) + i] = layer.rgba[from + i];
      }
    }
  }
  return { width, height, rgba };
}

const meet = (a: Box, b: Box): boolean =>
  a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height && b.y < a.y + a.height;

/** Repairs only what lies around the finding, so that a frame with a hundred others costs no more. */
export async function cropOf(
  { file }: OpenProject,
  workers: Workers,
  clip: StoredClip,
  maskId: string,
  signal: AbortSignal,
): Promise<Crop> {
  const finding = file.masks.require(clip.id, maskId, 'A later search has replaced this finding.');
  const { layout, frameCount } = clip.info;
  const frame = (finding.frames.from + Math.min(finding.frames.to, frameCount) - 1) >> 1;
  const own = rasteriseMask(finding, frame, layout);
  const box = cropBox(own, layout);
  const isNearby = (mask: Mask): boolean => {
    const runs = rasteriseMask(mask, clamp(frame, mask.frames.from, mask.frames.to - 1), layout);
    const bounds = boundsOf(runs, layout.width);
    return mask.id !== maskId && !!bounds && meet(bounds, grownBox(box, NEARBY.pixels));
  };
  const around = { from: Math.max(0, frame - NEARBY.frames), to: frame + NEARBY.frames + 1 };
  const others = file.masks.within(clip.id, around).filter(isNearby);

  const range = { from: frame, to: frame + 1 };
  const { source, cuts } = footageOf(clip);
  // A correction would make a sound finding blink, and takes many frames.
  const settings = { ...clip.settings, corrections: undefined };
  const order = { source, cuts, settings, cacheFolder: file.cacheFolder };
  const original = {
    x: 0,
    y: 0,
    ...(await workers.viewer.call('frame', { source, frame, shrink: 1 }, { signal })),
  };
  let pieces: Repair['pieces'] = [];
  holdMasks(workers.startViewer(), [...others, { ...withReview(finding, 'accepted'), hidden: false }]);
  await workers.viewer.call(
    'repair',
    { ...order, range },
    { signal, onUpdate: (repair) => (pieces = repair.pieces) },
  );
  // Only the finding itself may blink, or one could not tell which is meant.
  const [before, after] = [cut([original], box), cut([original, ...pieces], box)];
  const changes = new Uint8Array(layout.width * layout.height);
  paintRuns(changes, growRuns(own, RIM, layout));
  const step = stepOf(box);
  for (let at = 0; at < after.width * after.height; at++) {
    const [x, y] = [box.x + step * (at % after.width), box.y + step * Math.floor(at / after.width)];
    if (!changes[y * layout.width + x]) after.rgba.set(before.rgba.subarray(4 * at, 4 * at + 4), 4 * at);
  }
  return { frame, before, after };
}

import type { PixelLayout } from '../../../common/clip';
import { Failure } from '../../../common/failure';
import type { FrameRange } from '../../../common/frames';
import { countPixels, intersection, NO_RUNS, runsOf, union, type Runs } from '../../../common/masks/runs';
import type { Footage, MaskTrack } from '../../picture/footage';
import type { Frame } from '../../picture/frame';
import { grey, rgb } from '../ffmpeg/pixel-formats';
import { formatSize, named } from '../files';
import { openSource, type Source } from '../input/source';

/** As few planes as will do. The pictures of a folder may each be of another kind, so they get all four. */
function layoutFor({ layout, reel, frameCount }: Source): PixelLayout {
  const alpha = layout.alpha || (!reel.file && frameCount > 1);
  const sampling = alpha || layout.model === 'rgb' ? rgb(8, alpha) : grey(8);
  return {
    ...layout,
    ...sampling,
    scan: 'progressive',
    fullRange: sampling.model === 'rgb' || layout.fullRange,
  };
}

/** Damage is what is bright in any channel. On transparency, it is whatever was painted. */
function damageIn(frame: Frame, { width, height, model, alpha }: PixelLayout): Runs {
  const area = width * height;
  const plane = (index: number): Runs => runsOf(frame.subarray(index * area, (index + 1) * area));
  if (model === 'grey') return plane(0);
  const bright = union(union(plane(0), plane(1)), plane(2));
  if (!alpha) return bright;
  const painted = plane(3);
  const paintedArea = countPixels(painted);
  if (paintedArea === area) return bright;
  // Paint over most of the picture is a black background with a see-through margin or corner.
  return paintedArea > area / 2 ? intersection(painted, bright) : painted;
}

function checkFit(mask: Source, clip: Footage): void {
  const [size, clipSize] = [mask.layout, clip.layout].map(formatSize);
  if (size !== clipSize) {
    throw new Failure('bad-mask', `The mask ${named(mask.path)} is ${size}, but the clip is ${clipSize}.`);
  }
  if (mask.frameCount !== 1 && mask.frameCount !== clip.frameCount) {
    const counts = `has ${mask.frameCount} frames, but the clip has ${clip.frameCount}`;
    throw new Failure('bad-mask', `The mask ${named(mask.path)} ${counts}.`);
  }
}

/** Opens a mask video, a folder of masks, or one picture that holds for every frame. */
export async function openMaskFile(
  path: string,
  source: Footage | Promise<Footage>,
  signal: AbortSignal,
): Promise<MaskTrack> {
  const opening = openSource(path, signal);
  await Promise.allSettled([source, opening]);
  const [clip, mask] = [await source, await opening];
  checkFit(mask, clip);

  const layout = layoutFor(mask);
  async function* read(range: FrameRange, readSignal: AbortSignal): AsyncGenerator<Runs> {
    if (range.from === range.to) return;
    for await (const frame of mask.reel.read({ range, layout }, readSignal)) yield damageIn(frame, layout);
  }
  if (mask.frameCount > 1) return { read };

  let standing = NO_RUNS;
  for await (const runs of read({ from: 0, to: 1 }, signal)) standing = runs;
  return {
    async *read({ from, to }) {
      for (let frame = from; frame < to; frame++) yield standing;
    },
  };
}

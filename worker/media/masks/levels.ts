// Which samples of a mask's pictures mean damage.
import type { PixelLayout } from '../../../common/clip';
import { countPixels, intersection, runsOf, union, type Runs } from '../../../common/masks/runs';
import { colourPlanes, planesOf, samplesOf, type Frame } from '../../picture/frame';
import { grey, rgb } from '../ffmpeg/pixel-formats';
import type { Media } from '../input/media';

/** A way to read a mask: the layout to decode it to, and the damage in each frame of that. */
export interface Levels {
  layout: PixelLayout;
  damageIn(frame: Frame): Runs;
}

/** As few planes as will do. The pictures of a folder may each be of another kind, so they get all four. */
function layoutFor({ picture: { layout }, stills }: Media, bits: number): PixelLayout {
  const alpha = layout.alpha || (stills?.files.length ?? 0) > 1;
  const sampling = alpha || layout.model === 'rgb' ? rgb(bits, alpha) : grey(bits);
  return {
    ...layout,
    ...sampling,
    scan: 'progressive',
    fullRange: sampling.model === 'rgb' || layout.fullRange,
  };
}

/** Damage is what is bright in any channel. On transparency, it is whatever was painted. */
export function brightLevels(media: Media): Levels {
  const layout = layoutFor(media, 8);
  const area = layout.width * layout.height;
  return {
    layout,
    damageIn(frame) {
      const plane = (index: number): Runs => runsOf(frame.subarray(index * area, (index + 1) * area));
      if (layout.model === 'grey') return plane(0);
      const bright = union(union(plane(0), plane(1)), plane(2));
      if (!layout.alpha) return bright;
      const painted = plane(3);
      const paintedArea = countPixels(painted);
      if (paintedArea === area) return bright;
      // Paint over most of the picture is a black background with a see-through margin or corner.
      return paintedArea > area / 2 ? intersection(painted, bright) : painted;
    },
  };
}

/** Whether `brightLevels` reads a mask's own samples. */
export const isReadAsStored = ({ picture: { layout } }: Media): boolean =>
  layout.model !== 'yuv' && layout.bits === 8;

const LOSSLESS = /^(a?png|tiff|dpx|gif|bmp|ffv1|rawvideo|huffyuv|ffvhuff|utvideo|qtrle|magicyuv)$/;

/**
 * For a mask in which nothing is bright: one of labels, such as 0 and 1, or of a dark palette. Damage is all that
 * rises above its darkest value. Gives nothing if all of it has one value.
 */
export async function labelLevels(media: Media, signal: AbortSignal): Promise<Levels | undefined> {
  // In its own samples, because a conversion may round a 1 away.
  const own = media.picture.layout;
  const layout = own.model === 'yuv' ? own : layoutFor(media, own.bits);
  const planes = planesOf(layout).slice(0, layout.model === 'yuv' ? 1 : undefined);
  const spans = planes.map((plane) => ({ plane, least: Infinity, most: 0 }));
  for await (const frame of media.read(
    { range: { from: 0, to: media.timeline.times.length }, layout },
    signal,
  )) {
    for (const span of spans) {
      const samples = samplesOf(frame, layout, span.plane);
      let { least, most } = span;
      for (let i = 0; i < samples.length; i++) {
        if (samples[i] < least) least = samples[i];
        if (samples[i] > most) most = samples[i];
      }
      Object.assign(span, { least, most });
    }
  }
  const varies = ({ least, most }: (typeof spans)[number]): boolean => most > least;
  const faintPaint = spans
    .slice(colourPlanes(layout))
    .filter((span) => varies(span) && span.most < 2 ** (layout.bits - 1));
  const telling = faintPaint.length > 0 ? faintPaint : spans.slice(0, colourPlanes(layout)).filter(varies);
  if (telling.length === 0) return undefined;

  const bitmap = new Uint8Array(layout.width * layout.height);
  return {
    layout,
    damageIn(frame) {
      bitmap.fill(0);
      for (const { plane, least, most } of telling) {
        const samples = samplesOf(frame, layout, plane);
        const ground = LOSSLESS.test(media.codec) ? least : (least + most) / 2;
        for (let i = 0; i < samples.length; i++) if (samples[i] > ground) bitmap[i] = 255;
      }
      return runsOf(bitmap);
    },
  };
}

import { extname } from 'node:path';
import { Failure } from '../../../common/failure';
import type { FrameRange } from '../../../common/frames';
import { countPixels, paintRuns, type Runs } from '../../../common/masks/runs';
import type { Frame } from '../../picture/frame';
import { grey } from '../ffmpeg/pixel-formats';
import { named } from '../files';
import type { PictureFormat } from '../input/picture-format';
import { checkRange, type Source } from '../input/source';
import type { Output } from '../output/destination';
import { encode } from '../output/encoder';

/**
 * Writes one mask for each frame of the range. The name chooses the form: `.mkv` is lossless video,
 * `.png` is one picture of all the damage together, and a name with no extension is a folder of PNGs.
 */
export async function writeMaskTrack(
  { source, range, output }: { source: Source; range: FrameRange; output: Output },
  masks: AsyncIterable<Runs>,
  signal: AbortSignal,
): Promise<{ frames: number; pixels: number; output?: string; warnings?: string[] }> {
  checkRange(source, range);
  const extension = extname(output.path).toLowerCase();
  if (!['', '.png', '.mkv'].includes(extension)) {
    const forms = 'a .mkv video, a .png picture or a folder with no extension';
    throw new Failure(
      'bad-input',
      `Masks are written as ${forms}, and ${named(output.path)} is none of these.`,
    );
  }
  const single = extension === '.png';
  const layout = { ...source.layout, ...grey(8), fullRange: true, scan: 'progressive' as const };
  const written = { frames: 0, pixels: 0 };

  async function* pictures(): AsyncGenerator<Frame> {
    const bitmap = new Uint8Array(layout.width * layout.height);
    for await (const runs of masks) {
      written.frames++;
      written.pixels += countPixels(runs);
      paintRuns(bitmap, runs);
      if (single) continue;
      yield bitmap;
      paintRuns(bitmap, runs, 0);
    }
    if (single) yield bitmap;
  }

  const picture: PictureFormat = {
    layout,
    colour: {},
    pixelAspect: source.media.picture.pixelAspect,
    sideData: [],
  };
  const { path, warnings } = await encode(
    {
      picture,
      output,
      single,
      timeline: source.media.timeline,
      range: single ? { from: 0, to: 1 } : range,
      settings: { format: extension === '.mkv' ? 'ffv1' : 'png' },
      inputs: [source.path],
    },
    pictures(),
    signal,
  );
  return warnings.length > 0 ? { ...written, output: path, warnings } : written;
}

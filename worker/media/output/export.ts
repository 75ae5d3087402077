import type { PixelLayout } from '../../../common/clip';
import type { FrameRange } from '../../../common/frames';
import type { ExportSettings } from '../../../common/settings';
import type { Footage } from '../../picture/footage';
import { frameBytes, type Frame } from '../../picture/frame';
import type { Look } from '../input/look';
import { checkRange, type Source } from '../input/source';
import { steadyTimeline } from '../input/timeline';
import { doubled, place } from './canvas';
import type { Output } from './destination';
import { encode } from './encoder';

export interface ClipExport {
  source: Source;
  range: FrameRange;
  settings: ExportSettings;
  output: Output;
  /** Files besides the source that must not be overwritten. */
  inputs?: string[];
}

async function* sideBySide(
  layout: PixelLayout,
  before: AsyncIterable<Frame>,
  after: AsyncIterable<Frame>,
): AsyncGenerator<Frame> {
  const whole = doubled(layout);
  const canvas = new Uint8Array(frameBytes(whole));
  const originals = before[Symbol.asyncIterator]();
  try {
    for await (const frame of after) {
      place((await originals.next()).value, layout, canvas, whole);
      place(frame, layout, canvas, whole, whole.width / 2);
      yield canvas;
    }
  } finally {
    await originals.return?.();
  }
}

/** Writes `frames` in place of the source's own in `range`, with all else of the source that the format holds. */
export async function exportClip(
  { source, range, settings, output, inputs = [] }: ClipExport,
  frames: AsyncIterable<Frame>,
  signal: AbortSignal,
): Promise<void> {
  checkRange(source, range);
  const { look, timeline, file } = source.reel;
  const encoding = { look, timeline, range, settings, output, file, inputs: [source.path, ...inputs] };
  if (settings.format !== 'comparison') return encode(encoding, frames, signal);
  const pairs = sideBySide(look.layout, source.read(range, signal), frames);
  return encode({ ...encoding, look: { ...look, layout: doubled(look.layout) } }, pairs, signal);
}

/** Writes footage that has no source file. */
export function writeFootage(
  footage: Footage,
  { frameRate, settings, output }: { frameRate: number; settings: ExportSettings; output: Output },
  signal: AbortSignal,
): Promise<void> {
  const { layout, frameCount } = footage;
  const matrix = { bt601: 'smpte170m', bt709: 'bt709', bt2020: 'bt2020nc' }[layout.matrix];
  const colour = {
    range: layout.fullRange ? 'pc' : 'tv',
    matrix: layout.model === 'yuv' ? matrix : undefined,
  };
  const look: Look = { layout, colour, pixelAspect: { num: 1, den: 1 }, sideData: [] };
  const den = Number.isInteger(frameRate) ? 1 : 1001;
  const timeline = steadyTimeline(frameCount, { num: Math.round(frameRate * den), den });
  const range = { from: 0, to: frameCount };
  return encode({ look, timeline, range, settings, output, inputs: [] }, footage.read(range, signal), signal);
}

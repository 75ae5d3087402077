import { resolve } from 'node:path';
import type { ClipInfo } from '../../../common/clip';
import { Failure } from '../../../common/failure';
import type { FrameRange } from '../../../common/frames';
import type { Size } from '../../../common/geometry';
import { countPixels, forEachSpan, NO_RUNS, runsOf, type Runs } from '../../../common/masks/runs';
import type { Footage, MaskTrack } from '../../picture/footage';
import type { Frame } from '../../picture/frame';
import { formatSize, named } from '../files';
import type { Media } from '../input/media';
import { openMedia } from '../input/source';
import { brightLevels, isReadAsStored, labelLevels, type Levels } from './levels';

export interface MaskFile extends MaskTrack {
  /** What looks wrong with it, one sentence each. */
  warnings: string[];
}

type Clip = Footage & { info?: ClipInfo };

/** Sizes are rounded to even numbers and the like, so two shapes may differ by this share. */
const SAME_SHAPE = 0.015;
/** A mask looks inverted if it covers most of each of its first frames. */
const FRAMES_JUDGED = 8;

function checkSize(path: string, mask: Size, { layout, info }: Clip, scale: boolean): void {
  if (formatSize(mask) === formatSize(layout)) return;
  const stretch = (mask.width / mask.height) * (layout.height / layout.width);
  const sameShape = [1, info?.pixelAspect ?? 1].some((aspect) => Math.abs(stretch / aspect - 1) < SAME_SHAPE);
  if (sameShape && scale) return;
  const message = `The mask ${named(path)} is ${formatSize(mask)}, but the clip is ${formatSize(layout)}.`;
  if (sameShape) throw new Failure('bad-mask', message, { remedy: 'scale-mask' });
  throw new Failure('bad-mask', scale ? `${message} Its shape is another, so it cannot be scaled.` : message);
}

/** Every pixel that the damage touches, so that a thin scratch outlasts shrinking. */
function scaled(runs: Runs, from: Size, to: Size): Runs {
  if (runs.length === 0 || formatSize(from) === formatSize(to)) return runs;
  const bitmap = new Uint8Array(to.width * to.height);
  forEachSpan(runs, from.width, (y, x, length) => {
    const [left, right] = [
      Math.floor((x * to.width) / from.width),
      Math.ceil(((x + length) * to.width) / from.width),
    ];
    for (
      let row = Math.floor((y * to.height) / from.height);
      row * from.height < (y + 1) * to.height;
      row++
    ) {
      bitmap.fill(255, row * to.width + left, row * to.width + right);
    }
  });
  return runsOf(bitmap);
}

function presentFrames(count: number, missing: FrameRange[] = []): number[] {
  const isMissing = new Uint8Array(count);
  for (const { from, to } of missing) isMissing.fill(1, from, to);
  return Array.from(isMissing.keys()).filter((frame) => !isMissing[frame]);
}

/** The mask's frame for each of the clip's that has one. Either may be a sequence with numbers missing. */
function pairing(path: string, mask: Media, clip: Clip): (number | undefined)[] {
  const count = mask.timeline.times.length;
  const own = presentFrames(count, mask.stills?.missing);
  const clips = presentFrames(clip.frameCount, clip.info?.missing);
  if (own.length === clip.frameCount) return own;
  const byFile = own.length === clips.length;
  if (!byFile && count !== clip.frameCount) {
    throw new Failure(
      'bad-mask',
      `The mask ${named(path)} has ${own.length} frames, but the clip has ${clip.frameCount}.`,
    );
  }
  const pairs = new Array<number | undefined>(clip.frameCount).fill(undefined);
  own.forEach((frame, i) => (pairs[byFile ? clips[i] : frame] = frame));
  return pairs;
}

/** Reads as far as it takes to know what the mask is like. A `blank` one has one value in all its samples. */
async function coverageOf(
  mask: Media,
  { layout, damageIn }: Levels,
  signal: AbortSignal,
): Promise<'blank' | 'none' | 'some' | 'most'> {
  const range = { from: 0, to: mask.timeline.times.length };
  let [frames, covered, marks, isBlank] = [0, 0, false, true];
  let blank: Buffer | undefined;
  for await (const frame of mask.read({ range, layout }, signal)) {
    blank ??= Buffer.alloc(frame.length, frame[0]);
    isBlank &&= blank.equals(frame);
    const pixels = isBlank && frame[0] < 128 ? 0 : countPixels(damageIn(frame));
    frames++;
    marks ||= pixels > 0;
    if (pixels > (layout.width * layout.height) / 2) covered++;
    if (marks && (covered < frames || frames === FRAMES_JUDGED)) break;
  }
  return covered === frames ? 'most' : marks ? 'some' : isBlank ? 'blank' : 'none';
}

/** An empty mask has no levels. */
async function levelsOf(
  path: string,
  mask: Media,
  signal: AbortSignal,
): Promise<{ levels?: Levels; warnings: string[] }> {
  const bright = brightLevels(mask);
  const coverage = await coverageOf(mask, bright, signal);
  const isDark = coverage === 'none' || coverage === 'blank';
  // A conversion may have rounded labels away.
  const mayHaveLabels = coverage === 'none' || (isDark && !isReadAsStored(mask));
  const labels = mayHaveLabels ? await labelLevels(mask, signal) : undefined;
  const inverted = (labels ? await coverageOf(mask, labels, signal) : coverage) === 'most';
  const warnings = [
    isDark && !labels && 'marks nothing: it is empty. White is damage.',
    labels && 'has nothing bright in it, so it is read as labels: all but its darkest value is damage.',
    inverted && 'covers most of the picture, so it may be inverted. White is damage, and black is kept.',
  ];
  return {
    levels: isDark ? labels : bright,
    warnings: warnings.flatMap((text) => (text ? `The mask ${named(path)} ${text}` : [])),
  };
}

/** One picture is read several times, and starting ffmpeg takes longer than a short job's repair. */
function decodedOnce(picture: Media): Media {
  const frames = new Map<string, Frame>();
  return {
    ...picture,
    async *read(reading, signal) {
      const key = JSON.stringify(reading.layout);
      if (!frames.has(key))
        for await (const frame of picture.read(reading, signal)) frames.set(key, frame.slice());
      yield frames.get(key) as Frame;
    },
  };
}

/** Opens a mask video, a folder of masks, or one picture that holds for every frame. */
export async function openMaskFile(
  path: string,
  source: Clip | Promise<Clip>,
  signal: AbortSignal,
  { scale = false } = {},
): Promise<MaskFile> {
  const opening = openMedia(resolve(path), {}, signal);
  await Promise.allSettled([source, opening]);
  const [clip, { media }] = [await source, await opening];
  const mask = media.timeline.times.length > 1 ? media : decodedOnce(media);
  checkSize(path, mask.picture.layout, clip, scale);
  const pairs = mask.timeline.times.length > 1 ? pairing(path, mask, clip) : undefined;
  const { levels, warnings } = await levelsOf(path, mask, signal);

  async function* own(range: FrameRange, readSignal: AbortSignal): AsyncGenerator<Runs, void> {
    if (!levels) return;
    const { layout, damageIn } = levels;
    for await (const frame of mask.read({ range, layout }, readSignal))
      yield scaled(damageIn(frame), layout, clip.layout);
  }
  if (!pairs) {
    let standing = NO_RUNS;
    for await (const runs of own({ from: 0, to: 1 }, signal)) standing = runs;
    return {
      warnings,
      async *read({ from, to }) {
        for (let frame = from; frame < to; frame++) yield standing;
      },
    };
  }
  return {
    warnings,
    async *read({ from, to }, readSignal) {
      const wanted = pairs.slice(from, to);
      const given = wanted.filter((frame) => frame !== undefined);
      let next = given[0];
      const frames = own({ from: next, to: given[given.length - 1] + 1 }, readSignal);
      try {
        for (const frame of wanted) {
          let runs = NO_RUNS;
          for (; frame !== undefined && next <= frame; next++) runs = (await frames.next()).value ?? NO_RUNS;
          yield runs;
        }
      } finally {
        await frames.return();
      }
    },
  };
}

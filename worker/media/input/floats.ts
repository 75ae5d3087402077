// OpenEXR holds linear light with no upper bound, and the engine works on 16-bit codes.
import { isDeepStrictEqual } from 'node:util';
import { Failure } from '../../../common/failure';
import type { FrameRange } from '../../../common/frames';
import { frameBytes, type Frame } from '../../picture/frame';
import { grey, rgb } from '../ffmpeg/pixel-formats';
import type { Dialect } from '../ffmpeg/version';
import { named } from '../files';
import { floatOfHalf } from '../headers/half';
import { filtersTo } from './picture-format';
import type { Reading, Media, Stills } from './media';
import type { Decoding } from './stills';

// Codes follow sRGB up to the knee, and then a shoulder of the same slope that never reaches white.
const KNEE_CODE = 0.9;
const KNEE = ((KNEE_CODE + 0.055) / 1.055) ** 2.4;
const SHOULDER = ((1.055 / 2.4) * KNEE ** (1 / 2.4 - 1)) / (1 - KNEE_CODE);
const TOP = 65_535;

function codeOfLight(light: number): number {
  if (!(light > 0.0031308)) return light > 0 ? 12.92 * light : 0;
  if (light <= KNEE) return 1.055 * light ** (1 / 2.4) - 0.055;
  return 1 - (1 - KNEE_CODE) / (1 + SHOULDER * (light - KNEE));
}

export function lightOfCode(sample: number): number {
  const code = Math.min(sample, TOP - 0.5) / TOP;
  if (code <= 0.04045) return code / 12.92;
  if (code <= KNEE_CODE) return ((code + 0.055) / 1.055) ** 2.4;
  return KNEE + ((1 - KNEE_CODE) / (1 - code) - 1) / SHOULDER;
}

/** A float's code is looked up by its upper bits, which keep more than a half float has. */
const DROPPED_BITS = 12;
let codes: Uint16Array | undefined;

/** The codes of a frame's colour planes, which are the first `colourSamples`, and of its alpha. */
export function codesOf(floats: Float32Array, colourSamples: number, into: Uint16Array): void {
  if (!codes) {
    const patterns = Uint32Array.from({ length: 2 ** (32 - DROPPED_BITS) }, (_, i) => i << DROPPED_BITS);
    codes = Uint16Array.from(new Float32Array(patterns.buffer), (light) =>
      Math.round(TOP * codeOfLight(light)),
    );
  }
  const bits = new Uint32Array(floats.buffer, floats.byteOffset, floats.length);
  for (let i = 0; i < colourSamples; i++) into[i] = codes[bits[i] >>> DROPPED_BITS];
  for (let i = colourSamples; i < floats.length; i++)
    into[i] = Math.round(TOP * Math.min(1, Math.max(0, floats[i])));
}

/** Near enough to the curve above for thumbnails and masks. */
const GAMMA = `format=rgba64le,lutrgb=${['r', 'g', 'b'].map((name) => `${name}=gammaval(0.4545)`).join(':')}`;

/** Makes OpenEXR files give codes, and their floats as well. */
export function floatMedia(
  media: Media,
  stills: Stills,
  { halfFloatBits }: Dialect,
  decode: (decoding: Decoding, signal: AbortSignal) => AsyncIterable<Frame>,
): Media {
  const { floats } = stills.description;
  const file = named(stills.files[0]);
  if (!halfFloatBits) {
    throw new Failure(
      'unreadable',
      `${file} is OpenEXR, which needs ffmpeg 4.4 or later. Install one, or set FFMPEG_PATH.`,
    );
  }
  if (!floats)
    throw new Failure('unreadable', `${file} has neither R, G and B nor Y alone as floating-point channels.`);

  const isGrey = floats.channels.length === 1;
  const alpha = floats.channels.includes('A');
  const layout = { ...media.picture.layout, ...(isGrey ? grey(16) : rgb(16, alpha)), fullRange: true };
  const picture = { ...media.picture, layout, colour: { primaries: 'bt709', transfer: 'iec61966-2-1' } };
  const samples = frameBytes(layout) / 2;
  const bits = floats.half ? halfFloatBits : 32;
  const convert = [`format=${isGrey ? 'gray' : alpha ? 'gbrap' : 'gbrp'}f${bits}le`];

  async function* readFloats(
    range: FrameRange,
    signal: AbortSignal,
    background?: boolean,
  ): AsyncGenerator<Float32Array> {
    for await (const frame of decode(
      { range, convert, frameSize: (samples * bits) / 8, background },
      signal,
    )) {
      yield bits === 32
        ? new Float32Array(frame.buffer, frame.byteOffset, samples)
        : floatOfHalf(new Uint16Array(frame.buffer, frame.byteOffset, samples));
    }
  }

  async function* read(
    { range, layout: wanted, background }: Reading,
    signal: AbortSignal,
  ): AsyncGenerator<Frame> {
    if (!isDeepStrictEqual({ ...wanted, scan: layout.scan }, layout)) {
      const filters = [GAMMA, ...filtersTo(wanted, picture)];
      return yield* decode({ range, convert: filters, frameSize: frameBytes(wanted), background }, signal);
    }
    const frame = new Uint16Array(samples);
    for await (const light of readFloats(range, signal, background)) {
      codesOf(light, alpha ? (3 * samples) / 4 : samples, frame);
      yield new Uint8Array(frame.buffer);
    }
  }
  return { ...media, picture, read, stills: { ...stills, readFloats } };
}

import type { PixelLayout } from '../../common/clip';

/** The weights of red and blue in luma. */
const LUMA = { bt601: [0.299, 0.114], bt709: [0.2126, 0.0722], bt2020: [0.2627, 0.0593] };

/** Rows of three weights and an offset that give 8-bit red, green and blue from a pixel's samples. */
export function rgbMatrix({ model, bits, matrix, fullRange }: PixelLayout): number[] {
  const [step, peak] = [2 ** (bits - 8), 2 ** bits - 1];
  const [black, lumaGain, chromaGain] = fullRange
    ? [0, 255 / peak, 255 / peak]
    : [16 * step, 255 / (219 * step), 255 / (224 * step)];
  const offset = 0.5 - black * lumaGain;
  if (model === 'rgb') return [0, 0, lumaGain, offset, lumaGain, 0, 0, offset, 0, lumaGain, 0, offset];

  const [red, blue] = LUMA[matrix];
  const green = 1 - red - blue;
  const differences = [
    [0, 2 * (1 - red)],
    [(-2 * blue * (1 - blue)) / green, (-2 * red * (1 - red)) / green],
    [2 * (1 - blue), 0],
  ];
  return differences.flatMap((weights) => {
    const [cb, cr] = weights.map((weight) => (model === 'grey' ? 0 : weight * chromaGain));
    return [lumaGain, cb, cr, offset - 128 * step * (cb + cr)];
  });
}

/** The tables that show HDR on an ordinary screen. Light runs from 0 to 1 at PEAK. */
export interface ToneMap {
  light: number[];
  gamut: number[];
  levels: number[];
}

/** In cd/m², as in ITU-R BT.2408. */
const [PEAK, PAPER_WHITE] = [1000, 203];
/** Light up to this share of paper white is shown as it is. The rest is eased into what is left. */
const KNEE = 0.5;
const LEVELS = 2048;
const BT2020_TO_BT709 = [
  1.6605, -0.1246, -0.0182, 0, -0.5876, 1.1329, -0.1006, 0, -0.0728, -0.0083, 1.1187, 0,
];

const TRANSFERS: Record<string, ((signal: number) => number) | undefined> = {
  smpte2084(signal) {
    const root = signal ** (1 / 78.84375);
    return (
      (10_000 / PEAK) *
      (Math.max(0, root - 0.8359375) / (18.8515625 - 18.6875 * root)) ** (1 / 0.1593017578125)
    );
  },
  'arib-std-b67'(signal) {
    const scene =
      signal <= 0.5 ? signal ** 2 / 3 : (Math.exp((signal - 0.55991073) / 0.17883277) + 0.28466892) / 12;
    return scene ** 1.2;
  },
};

function screenLevel(light: number): number {
  const over = (light * PEAK) / PAPER_WHITE - KNEE;
  const eased = KNEE + (over < 0 ? over : over / (1 + over / (1 - KNEE)));
  return Math.round(255 * eased ** (1 / 2.2));
}

/** Nothing, unless the transfer is PQ or HLG. */
export function toneMapFor(transfer = ''): ToneMap | undefined {
  const toLight = TRANSFERS[transfer];
  return (
    toLight && {
      light: Array.from({ length: 256 }, (_, level) => toLight(level / 255)),
      gamut: BT2020_TO_BT709,
      levels: Array.from({ length: LEVELS }, (_, i) => screenLevel((i / (LEVELS - 1)) ** 2)),
    }
  );
}

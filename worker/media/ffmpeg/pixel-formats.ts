import type { PixelLayout } from '../../../common/clip';

/** The part of a layout that one of ffmpeg's pixel formats describes. */
export type Sampling = Pick<PixelLayout, 'model' | 'bits' | 'chromaShiftX' | 'chromaShiftY' | 'alpha'>;

export const CHROMA = {
  '444': { chromaShiftX: 0, chromaShiftY: 0 },
  '422': { chromaShiftX: 1, chromaShiftY: 0 },
  '420': { chromaShiftX: 1, chromaShiftY: 1 },
  '440': { chromaShiftX: 0, chromaShiftY: 1 },
  '411': { chromaShiftX: 2, chromaShiftY: 0 },
  '410': { chromaShiftX: 2, chromaShiftY: 2 },
};
export type Chroma = keyof typeof CHROMA;

export function chromaOf({ chromaShiftX: x, chromaShiftY: y }: Sampling): Chroma {
  const names = Object.keys(CHROMA) as Chroma[];
  return names.find((name) => CHROMA[name].chromaShiftX === x && CHROMA[name].chromaShiftY === y) ?? '444';
}

export const grey = (bits: number): Sampling => ({ model: 'grey', bits, ...CHROMA[444], alpha: false });

export function rgb(bits: number, alpha = false): Sampling {
  return { model: 'rgb', bits, ...CHROMA[444], alpha };
}

export function yuv(chroma: Chroma, bits: number, alpha = false): Sampling {
  return { model: 'yuv', bits, ...CHROMA[chroma], alpha };
}

/** Floating-point samples become 16-bit ones. */
const depth = (digits = ''): number => (digits.startsWith('f') ? 16 : Math.min(16, Number(digits) || 8));

const FAMILIES: [RegExp, (...groups: string[]) => Sampling][] = [
  [/^yuv440p(1\d)$/, (bits) => yuv('444', depth(bits))],
  [/^yuvj?(a?)(4\d\d)p(\d*)$/, (alpha, chroma, bits) => yuv(chroma as Chroma, depth(bits), alpha !== '')],
  [/^gbr(a?)p(f?\d*)$/, (alpha, bits) => rgb(depth(bits), alpha !== '')],
  [/^gray(f?\d*)$/, (bits) => grey(depth(bits))],
  [/^mono/, () => grey(8)],
  // ffmpeg has no planar format for grey with alpha.
  [/^ya(f?\d+)$/, (bits) => rgb(depth(bits), true)],
  [/^(rgba|bgra|argb|abgr|pal8)$/, () => rgb(8, true)],
  [/^(rgba|bgra)(64|f\d+)$/, () => rgb(16, true)],
  [/^(rgb48|bgr48|rgbf|xyz|bayer.*16)/, () => rgb(16)],
  [/^x2(rgb|bgr)10$/, () => rgb(10)],
  [/rgb|bgr|bayer/, () => rgb(8)],
  [/^(nv12|nv21)$/, () => yuv('420', 8)],
  [/^([yuv]{4}422|nv16)$/, () => yuv('422', 8)],
  [/^uyyvyy411$/, () => yuv('411', 8)],
  [
    /^[py]([024])(1\d)$/,
    (kind, bits) => yuv(kind === '0' ? '420' : kind === '2' ? '422' : '444', depth(bits)),
  ],
];

/** The planar sampling that holds a pixel format without loss. */
export function samplingOf(pixelFormat: string): Sampling {
  const name = pixelFormat.replace(/[lb]e$/, '');
  for (const [pattern, sampling] of FAMILIES) {
    const match = pattern.exec(name);
    if (match) return sampling(...match.slice(1));
  }
  return yuv('444', 16, /^(ayuv|vuya|uyva)/.test(name));
}

export function planarFormat(sampling: Sampling): string {
  const alpha = sampling.alpha ? 'a' : '';
  const family = { grey: 'gray', rgb: `gbr${alpha}p`, yuv: `yuv${alpha}${chromaOf(sampling)}p` };
  return family[sampling.model] + (sampling.bits > 8 ? `${sampling.bits}le` : '');
}

const CLASSIC_TAGS = { 444: '444P', 422: 'Y42B', 420: 'I420', 440: '440P', 411: 'Y41B', 410: 'YUV9' };

/** How NUT names a planar format. */
export function rawTag(sampling: Sampling): string {
  const { model, bits, alpha, chromaShiftX, chromaShiftY } = sampling;
  if (bits === 8 && model === 'grey') return 'Y800';
  if (bits === 8 && model === 'yuv' && !alpha) return CLASSIC_TAGS[chromaOf(sampling)];
  const planes = (model === 'grey' ? 1 : 3) + Number(alpha);
  return `${model === 'rgb' ? 'G' : 'Y'}${planes}${String.fromCharCode(10 * chromaShiftX + chromaShiftY, bits)}`;
}

/** A filter that turns pictures of one layout into another. It leaves alone what the two have in common. */
export function conversionFilter(from: PixelLayout, to: PixelLayout, format = planarFormat(to)): string {
  const range = ({ fullRange }: PixelLayout): string => (fullRange ? 'full' : 'limited');
  const options = [`w=${to.width}:h=${to.height}`, `in_range=${range(from)}:out_range=${range(to)}`];
  if (from.model === 'yuv' && to.model === 'rgb') options.push(`in_color_matrix=${from.matrix}`);
  if (from.model === 'rgb' && to.model === 'yuv') options.push(`out_color_matrix=${to.matrix}`);
  if (to.scan !== 'progressive' && from.chromaShiftY !== to.chromaShiftY) options.push('interl=1');
  return `scale=${options.join(':')}:flags=bicubic+accurate_rnd+full_chroma_int,format=${format}`;
}

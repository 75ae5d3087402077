import type { PixelLayout } from '../../../common/clip';
import type { ExportFormat } from '../../../common/settings';
import { frameBytes } from '../../picture/frame';
import { chromaOf, grey, planarFormat, rgb, yuv, type Chroma, type Sampling } from '../ffmpeg/pixel-formats';
import type { PictureFormat } from '../input/picture-format';
import { x265HdrParameters } from './colour-tags';

export type Muxer = 'mp4' | 'mov' | 'matroska' | 'image2';

/** What one export format makes of a clip's pictures. */
export interface Format {
  /** As messages name it. */
  title: string;
  muxer: Muxer;
  /** The nearest that the codec comes to a layout. The size never shrinks. */
  fit(layout: PixelLayout): PixelLayout;
  /** The encoder's name for a fitted layout, if it is not the planar one. */
  pixelFormat?(layout: PixelLayout): string | undefined;
  encoder(request: PictureFormat & { crf?: number; mayReorder: boolean }): string[];
}

const roundUp = (value: number, step: number): number => Math.ceil(value / step) * step;
const isInterlaced = ({ scan }: PixelLayout): boolean => scan !== 'progressive';
const fieldFlags = (layout: PixelLayout): string[] =>
  isInterlaced(layout) ? ['-flags:v', '+ildct+ilme'] : [];

/** RGB becomes ordinary limited-range video, and the size becomes a whole number of chroma samples. */
function asYuv(layout: PixelLayout, sampling: Sampling, rowsPerSample = 1): PixelLayout {
  return {
    ...layout,
    ...sampling,
    ...(layout.model === 'rgb' && { matrix: 'bt709', fullRange: false }),
    width: roundUp(layout.width, 2 ** sampling.chromaShiftX),
    height: roundUp(layout.height, 2 ** sampling.chromaShiftY * rowsPerSample),
  };
}

/** The coarsest of 4:2:0, 4:2:2 and 4:4:4 that loses no colour. */
function commonChroma({ model, chromaShiftX, chromaShiftY }: PixelLayout): Chroma {
  if (model === 'grey') return '420';
  return chromaShiftX === 0 ? '444' : chromaShiftY === 0 ? '422' : '420';
}

/** x264 keeps several copies of each frame that it looks ahead to. Up to 1080p this is the 40 of `medium`. */
const lookAheadOf = (layout: PixelLayout): number =>
  Math.max(8, Math.min(40, Math.floor(400e6 / frameBytes(layout))));

const h264: Format = {
  title: 'H.264',
  muxer: 'mp4',
  // Few players can show more colour than 4:2:0.
  fit: (layout) => asYuv(layout, yuv('420', layout.bits > 8 ? 10 : 8), isInterlaced(layout) ? 2 : 1),
  encoder: ({ layout, crf = 17, mayReorder }) => [
    ...['libx264', '-preset', 'medium', '-crf', `${crf}`, '-rc-lookahead', `${lookAheadOf(layout)}`],
    ...(mayReorder ? [] : ['-bf', '0']),
    ...fieldFlags(layout),
  ],
};

/** What it makes of the pictures is in share.ts. */
const share: Format = {
  ...h264,
  fit: (layout) => ({ ...layout, ...yuv('420', 8), scan: 'progressive' }),
  // At 0, x264 is lossless, in a profile that few players know.
  encoder: (request) => [
    ...h264.encoder({ ...request, crf: Math.max(1, request.crf ?? 18) }),
    '-profile:v',
    'high',
  ],
};

const hevc: Format = {
  title: 'HEVC',
  muxer: 'mp4',
  fit(layout) {
    const fitted = asYuv(layout, yuv(commonChroma(layout), Math.min(12, roundUp(layout.bits, 2))));
    return {
      ...fitted,
      width: Math.max(16, fitted.width),
      height: Math.max(16, fitted.height),
      scan: 'progressive',
    };
  },
  encoder: ({ sideData, crf = 19, mayReorder }) => [
    ...['libx265', '-preset', 'medium', '-crf', `${crf}`, '-tag:v', 'hvc1'],
    ...[
      '-x265-params',
      ['log-level=error', ...(mayReorder ? [] : ['bframes=0']), ...x265HdrParameters(sideData)].join(':'),
    ],
  ],
};

const prores: Format = {
  title: 'ProRes',
  muxer: 'mov',
  fit(layout) {
    const chroma = layout.alpha || commonChroma(layout) === '444' ? '444' : '422';
    return { ...asYuv(layout, yuv(chroma, 10, layout.alpha)), fullRange: false };
  },
  encoder: ({ layout }) => [
    'prores_ks',
    '-profile:v',
    chromaOf(layout) === '444' ? '4' : '3',
    ...fieldFlags(layout),
  ],
};

const ffv1: Format = {
  title: 'FFV1',
  muxer: 'matroska',
  fit(layout) {
    // Only the newest releases can write or read these depths. The samples fit in 16 bits unharmed.
    const { model, alpha, bits } = layout;
    const tooNew = (bits === 12 && alpha && model === 'yuv') || (bits === 14 && (alpha || model === 'grey'));
    return tooNew ? { ...layout, bits: 16 } : layout;
  },
  pixelFormat: (layout) => ({ gbrp: 'bgr0', gbrap: 'bgra' })[planarFormat(layout)],
  encoder({ layout: { width, height, chromaShiftX, chromaShiftY } }) {
    // Version 3 has checksums and threads, but loses chroma where a slice starts between two of its samples.
    const slicesFit = width % (2 << chromaShiftX) === 0 && height % (2 << chromaShiftY) === 0;
    const version = slicesFit && Math.min(width, height) >= 16 ? ['3', '-slicecrc', '1'] : ['1'];
    return ['ffv1', '-g', '1', '-level', ...version];
  },
};

function stills(codec: 'png' | 'tiff' | 'dpx', options: string[] = []): Format {
  const order = codec === 'tiff' ? 'le' : 'be';
  return {
    title: codec.toUpperCase(),
    muxer: 'image2',
    fit(layout) {
      const { model, alpha } = layout;
      const packsTightly = codec === 'dpx' && model !== 'grey' && !alpha && [10, 12].includes(layout.bits);
      const bits = packsTightly ? layout.bits : roundUp(layout.bits, 8);
      return { ...layout, ...(model === 'grey' ? grey(bits) : rgb(bits, alpha)), fullRange: true };
    },
    pixelFormat({ model, bits, alpha }) {
      if (model === 'grey') return bits === 8 ? 'gray' : `gray16${order}`;
      if (bits === 8) return alpha ? 'rgba' : 'rgb24';
      return bits === 16 ? `${alpha ? 'rgba64' : 'rgb48'}${order}` : undefined;
    },
    encoder: () => [codec, ...options],
  };
}

export const FORMATS: Record<ExportFormat, Format> = {
  share,
  h264,
  hevc,
  prores,
  ffv1,
  png: stills('png', ['-pred', 'up']),
  tiff: stills('tiff', ['-compression_algo', 'deflate']),
  dpx: stills('dpx'),
  // Written by headers/exr.ts.
  exr: { title: 'OpenEXR', muxer: 'image2', fit: (layout) => layout, encoder: () => [] },
  comparison: h264,
};

import type { PixelLayout } from '../../../common/clip';
import type { Box, Size } from '../../../common/geometry';
import { parseRatio, type Ratio } from '../ffmpeg/arguments';
import { CHROMA, conversionFilter, planarFormat, samplingOf } from '../ffmpeg/pixel-formats';
import type { ProbedFrame, ProbedPicture, ProbedStream, SideData } from './probe';

/** Colour tags by ffprobe's names. What a file leaves unsaid stays unsaid. */
export interface Colour {
  range?: string;
  matrix?: string;
  primaries?: string;
  transfer?: string;
  chromaLocation?: string;
}

/** All that decides how a clip's samples appear on a screen. */
export interface PictureFormat {
  layout: PixelLayout;
  colour: Colour;
  pixelAspect?: Ratio;
  /** The part of the picture that players show, if that is not all of it. */
  aperture?: Box;
  /** HDR metadata and the like. */
  sideData: SideData[];
}

export interface StoredFormat extends PictureFormat {
  pixelFormat: string;
  /** The filters that turn a stored picture the way it is shown. */
  turns: string[];
}

const MATRICES: Record<string, PixelLayout['matrix']> = {
  bt709: 'bt709',
  smpte240m: 'bt709',
  bt470bg: 'bt601',
  smpte170m: 'bt601',
  fcc: 'bt601',
  bt2020nc: 'bt2020',
  bt2020c: 'bt2020',
};

const stated = (tag?: string): string | undefined =>
  /^(unknown|unspec|reserved)/.test(tag ?? '') ? undefined : tag;

/** Quarter turns and mirrors, from the signs in the display matrix. */
function turnsOf(sideData: SideData[]): string[] {
  const matrix = sideData.find((data) => data.displaymatrix)?.displaymatrix;
  if (!matrix) return [];
  const [a, b, , c, d] = String(matrix).replace(/\w+:/g, '').trim().split(/\s+/).map(Number);
  if (Math.abs(a) >= Math.abs(b)) return [...(a < 0 ? ['hflip'] : []), ...(d < 0 ? ['vflip'] : [])];
  return [`transpose=${b > 0 ? (c < 0 ? 'clock' : 'cclock_flip') : c < 0 ? 'clock_flip' : 'cclock'}`];
}

function scanOf({ field_order = '' }: Partial<ProbedStream>, frames: ProbedFrame[]): PixelLayout['scan'] {
  const woven = frames.find((frame) => frame.interlaced_frame);
  if (woven) return woven.top_field_first ? 'top-first' : 'bottom-first';
  if (/^t[tb]$/.test(field_order)) return 'top-first';
  return /^b[tb]$/.test(field_order) ? 'bottom-first' : 'progressive';
}

function turned(stored: PixelLayout, turns: string[]): PixelLayout {
  const { width, height, scan, chromaShiftX, chromaShiftY } = stored;
  if (turns[0]?.startsWith('transpose')) {
    // ffmpeg cannot turn chroma that is subsampled one way more than the other.
    const chroma = chromaShiftX === chromaShiftY ? {} : CHROMA[444];
    return { ...stored, ...chroma, width: height, height: width, scan: 'progressive' };
  }
  const swapsFields = turns.includes('vflip') && scan !== 'progressive' && height % 2 === 0;
  return swapsFields ? { ...stored, scan: scan === 'top-first' ? 'bottom-first' : 'top-first' } : stored;
}

function turnedBox(box: Box, { width, height }: Size, turns: string[]): Box {
  const x = turns.some((turn) => /hflip|=cclock$|=clock_flip/.test(turn)) ? width - box.x - box.width : box.x;
  const y = turns.some((turn) => /vflip|=clock/.test(turn)) ? height - box.y - box.height : box.y;
  return turns[0]?.startsWith('transpose')
    ? { x: y, y: x, width: box.height, height: box.width }
    : { ...box, x, y };
}

export function pictureFormatOf(picture: ProbedPicture, frames: ProbedFrame[], shown?: Box): StoredFormat {
  const { width = 0, height = 0, pix_fmt: pixelFormat = '' } = picture;
  const sampling = samplingOf(pixelFormat);
  const colour: Colour = {
    range: pixelFormat.startsWith('yuvj') ? 'pc' : stated(picture.color_range),
    matrix: stated(picture.color_space),
    primaries: stated(picture.color_primaries),
    transfer: stated(picture.color_transfer),
    chromaLocation: stated(picture.chroma_location),
  };
  const fullRange = { rgb: true, grey: colour.range !== 'tv', yuv: colour.range === 'pc' }[sampling.model];
  // Players take untagged video for BT.709 if it is larger than standard definition.
  const matrix = MATRICES[colour.matrix ?? ''] ?? (width >= 1280 || height > 576 ? 'bt709' : 'bt601');
  const turns = turnsOf(picture.side_data_list ?? []);
  const layout = turned(
    { ...sampling, width, height, matrix, fullRange, scan: scanOf(picture, frames) },
    turns,
  );
  const aspect = parseRatio(picture.sample_aspect_ratio);
  const transposed = turns[0]?.startsWith('transpose');
  const pixelAspect = aspect && transposed ? { num: aspect.den, den: aspect.num } : aspect;
  const sideData = [...(picture.side_data_list ?? []), ...(frames[0]?.side_data_list ?? [])];
  const aperture = shown && turnedBox(shown, { width, height }, turns);
  return { layout, colour, pixelAspect, aperture, sideData, pixelFormat, turns };
}

/** ffmpeg's own way from RGBA to planes goes through YUV. One tall picture of the four planes is the same bytes. */
const SPLIT_RGBA = 'extractplanes=r+g+b+a[r][g][b][a];[g][b][r][a]vstack=4';

/** The filters that bring decoded pictures to `target`. */
export function filtersTo(target: PixelLayout, { layout, pixelFormat, turns }: StoredFormat): string[] {
  const format = planarFormat(target);
  if (format === 'gbrap') return [...turns, conversionFilter(layout, target, 'rgba'), SPLIT_RGBA];
  // The JPEG formats differ from the plain ones in name alone, and asking for the same name saves a pass.
  const alias = pixelFormat === format.replace('yuv', 'yuvj') && target.fullRange;
  return [...turns, conversionFilter(layout, target, alias ? pixelFormat : format)];
}

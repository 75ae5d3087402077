// Pictures that any player shows rightly: 8-bit 4:2:0 in video range, progressive, square and SDR.
import type { PixelLayout } from '../../../common/clip';
import { Failure } from '../../../common/failure';
import type { Box, Size } from '../../../common/geometry';
import type { Trim } from '../../../common/settings';
import { valueOf, type Ratio } from '../ffmpeg/arguments';
import { conversionFilter, yuv } from '../ffmpeg/pixel-formats';
import { formatSize } from '../files';
import type { Colour, PictureFormat } from '../input/picture-format';
import type { Source } from '../input/source';
import { colourTagging } from './colour-tags';

/** How the pictures that the encoder is sent become those that it stores. */
export interface Conversion {
  /** The size that they are padded to before they are sent. */
  sent: Size;
  filters: string[];
  layout: PixelLayout;
  colour: Colour;
  /** Frames stored for each one sent. */
  cadence?: Ratio;
}

/** The largest picture that hardware decoders commonly take: level 5.1. */
const LARGEST = { side: 4096, area: 4096 * 2304 };
const SMALLEST_SIDE = 16;
/** In nits: diffuse white by ITU-R BT.2408, and the peak that most HDR is graded to. */
const [WHITE, PEAK] = [203, 1000];
const NO_TRIM: Trim = { top: 0, right: 0, bottom: 0, left: 0 };

const roundEven = (value: number): number => 2 * Math.max(1, Math.round(value / 2));

export const isHdr = ({ colour }: PictureFormat): boolean =>
  /^(smpte2084|arib-std-b67)$/.test(colour.transfer ?? '');

const isWide = ({ colour, layout }: PictureFormat): boolean =>
  /^(bt2020|smpte43)/.test(colour.primaries ?? '') || layout.matrix === 'bt2020';

/** The part that is kept, with even sides. A side that is not cut may take in a row of padding. */
function keptBox({ layout, aperture }: PictureFormat, trim: Trim): Box {
  const shown = aperture ?? { x: 0, y: 0, width: layout.width, height: layout.height };
  const [x, y] = [shown.x + trim.left, shown.y + trim.top];
  const [width, height] = [shown.width - trim.left - trim.right, shown.height - trim.top - trim.bottom];
  if (width < Math.min(SMALLEST_SIDE, shown.width) || height < Math.min(SMALLEST_SIDE, shown.height)) {
    throw new Failure('bad-input', `The trim leaves too little of a picture of ${formatSize(shown)}.`);
  }
  const even = (start: number, length: number, whole: number): number =>
    length + (length % 2) * (start + length === whole && whole % 2 ? 1 : -1);
  return { x, y, width: even(x, width, layout.width), height: even(y, height, layout.height) };
}

/** Rows are kept and columns resampled, so that a deinterlaced picture loses no more. */
function squareSize(box: Size, { pixelAspect }: PictureFormat): Size {
  const width = box.width * (pixelAspect ? valueOf(pixelAspect) : 1);
  const { height } = box;
  const scale = Math.min(
    1,
    LARGEST.side / Math.max(width, height),
    Math.sqrt(LARGEST.area / (width * height)),
  );
  return { width: roundEven(scale * width), height: roundEven(scale * height) };
}

function deinterlacing(
  source: Source,
  layout: PixelLayout,
): Pick<Conversion, 'filters' | 'layout' | 'cadence'> {
  const whole = { ...layout, scan: 'progressive' as const };
  if (layout.scan === 'progressive' || Math.min(layout.width, layout.height) < SMALLEST_SIDE) {
    return { filters: [], layout: whole };
  }
  const order = layout.scan === 'top-first' ? 'tff' : 'bff';
  if (source.info.detected?.pulldown !== 'hard') {
    return {
      filters: [`bwdif=mode=send_field:parity=${order}:deint=all`],
      layout: whole,
      cadence: { num: 2, den: 1 },
    };
  }
  // fieldmatch takes 8-bit YUV alone, and decimate counts frames, so it needs every one.
  const matchable = { ...layout, ...yuv(layout.chromaShiftY ? '420' : '422', 8) };
  const { steady, rate } = source.media.timeline;
  const filters = [
    conversionFilter(layout, matchable),
    ...(steady ? [] : [`fps=${rate.num}/${rate.den}`]),
    ...[`fieldmatch=order=${order}:combmatch=full`, `yadif=parity=${order}:deint=interlaced`, 'decimate'],
  ];
  return { filters, layout: { ...matchable, scan: 'progressive' }, cadence: { num: 4, den: 5 } };
}

const MATRIX_TAGS = { bt601: 'smpte170m', bt709: 'bt709', bt2020: 'bt2020nc' };

/** Through linear light to BT.709. Highlights are rolled off, and all below them stays as it is. */
function toStandardColour(picture: PictureFormat, layout: PixelLayout): string[] {
  const hdr = isHdr(picture);
  const tags = {
    matrix: layout.model === 'rgb' ? 'gbr' : MATRIX_TAGS[layout.matrix],
    primaries: picture.colour.primaries ?? 'bt2020',
    transfer: hdr ? picture.colour.transfer : 'bt709',
    range: layout.fullRange ? 'pc' : 'tv',
  };
  return [
    colourTagging(tags, layout).filter,
    `zscale=t=linear:npl=${WHITE},format=gbrpf32le,zscale=p=bt709`,
    ...(hdr ? [`tonemap=mobius:param=0.5:desat=0:peak=${PEAK / WHITE}`] : []),
    'zscale=t=bt709:m=bt709:r=tv,format=yuv444p10le',
  ];
}

export function shareConversion(source: Source, trim = NO_TRIM): Conversion {
  const { picture } = source.media;
  const sent = { width: roundEven(picture.layout.width), height: roundEven(picture.layout.height) };
  const fields = deinterlacing(source, { ...picture.layout, ...sent });
  const box = keptBox(picture, trim);
  const recolour = (isHdr(picture) || isWide(picture)) && picture.layout.model !== 'grey';
  const from: PixelLayout = recolour
    ? { ...fields.layout, ...yuv('444', 10), matrix: 'bt709', fullRange: false }
    : fields.layout;
  const matrix = from.model === 'yuv' ? from.matrix : 'bt709';
  const layout = { ...from, ...yuv('420', 8), ...squareSize(box, picture), matrix, fullRange: false };

  const { primaries, transfer = '' } = picture.colour;
  const ordinary = /^(bt709|bt470|smpte170m|iec61966-2-1)/.test(transfer);
  // The matrix is always stated, because players guess it from a size that has changed.
  const kept = recolour
    ? { primaries: 'bt709', transfer: 'bt709' }
    : { primaries, transfer: ordinary ? transfer : undefined };
  return {
    sent,
    layout,
    cadence: fields.cadence,
    colour: { ...kept, range: 'tv', matrix: MATRIX_TAGS[matrix] },
    filters: [
      ...fields.filters,
      ...(recolour ? toStandardColour(picture, fields.layout) : []),
      `crop=${box.width}:${box.height}:${box.x}:${box.y}:exact=1`,
      conversionFilter(from, layout),
      'setsar=1',
      // Or x264 would mark the result as HDR after all.
      ...(isHdr(picture) ? ['sidedata=mode=delete'] : []),
    ],
  };
}

/** What `shareConversion` changes, one sentence each. */
export function shareChanges(source: Source, trim?: Trim): (string | false)[] {
  const { picture } = source.media;
  const { layout, cadence } = shareConversion(source, trim);
  const rate = Number((valueOf(source.media.timeline.rate) * (cadence ? valueOf(cadence) : 1)).toFixed(3));
  return [
    cadence?.den === 1 && `The picture is deinterlaced, to ${rate} frames a second.`,
    cadence?.den === 5 && `Pulldown is removed, which leaves the film's ${rate} frames a second.`,
    formatSize(layout) !== formatSize(picture.layout) &&
      `The picture goes from ${formatSize(picture.layout)} to ${formatSize(layout)}, in square pixels.`,
    isHdr(picture) ? 'HDR is tone-mapped to SDR.' : isWide(picture) && "Colours are brought within BT.709's.",
  ];
}

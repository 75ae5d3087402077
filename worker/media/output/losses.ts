import type { PixelLayout } from '../../../common/clip';
import { Failure } from '../../../common/failure';
import type { ExportSettings } from '../../../common/settings';
import { chromaOf } from '../ffmpeg/pixel-formats';
import { formatSize, named } from '../files';
import type { Source } from '../input/source';
import { durationOf } from '../input/timeline';
import { doubled } from './canvas';
import { isRetimed, lastingTags } from './extras';
import { FORMATS } from './formats';
import { droppedFrames } from './sequence';
import { isHdr, shareChanges } from './share';
import { planTracks, type Track } from './tracks';

type Maybe = string | false | undefined;

const chromaName = (layout: PixelLayout): string => [...chromaOf(layout)].join(':');

function pictureLosses(from: PixelLayout, to: PixelLayout, title: string): Maybe[] {
  const coarser =
    from.model !== 'grey' && (to.chromaShiftX > from.chromaShiftX || to.chromaShiftY > from.chromaShiftY);
  const converted = from.model !== 'grey' && from.model !== to.model;
  return [
    formatSize(to) !== formatSize(from) &&
      `The picture is padded from ${formatSize(from)} to ${formatSize(to)}, as ${title} demands.`,
    to.bits < from.bits && `${title} keeps ${to.bits} of the ${from.bits} bits of each sample.`,
    converted && `The picture is converted from ${from.model.toUpperCase()} to ${to.model.toUpperCase()}.`,
    coarser && `Colour detail is reduced from ${chromaName(from)} to ${chromaName(to)}.`,
    !converted &&
      from.fullRange &&
      !to.fullRange &&
      `Full-range levels are mapped to ${title}'s video range.`,
    from.alpha && !to.alpha && `${title} has no transparency, so the alpha channel is left out.`,
    from.scan !== to.scan && `The fields are kept, but ${title} cannot mark them as interlaced.`,
  ];
}

function sideDataLosses({ media }: Source, { format }: ExportSettings): Maybe[] {
  const has = (type: RegExp): boolean =>
    media.picture.sideData.some((data) => type.test(data.side_data_type ?? ''));
  return [
    format !== 'hevc' &&
      has(/Mastering display|Content light/) &&
      'HDR10 mastering metadata is left out; only HEVC keeps it.',
    has(/DOVI|Dolby Vision|HDR10\+/) && 'Dolby Vision and HDR10+ metadata is left out.',
    has(/Spherical|Stereo 3D/) && 'The marks of 360° or 3D video are left out.',
    (has(/Closed Captions/) || media.file?.video.closed_captions === 1) &&
      'Closed captions inside the video are left out.',
  ];
}

const DENSITIES: Record<number, string | undefined> = {
  1: 'printing density',
  3: 'logarithmic',
  13: 'Academy density',
};

/** What of a sequence's headers only some formats keep. */
function headerLosses(
  { media: { stills, codec }, frameCount }: Source,
  { format, keepNames }: ExportSettings,
): Maybe[] {
  if (!stills) return [];
  const { icc, resolution, dpxTransfer = 0, hasMore, floats } = stills.description;
  const { title, muxer } = FORMATS[format];
  const density = DENSITIES[dpxTransfer];
  const dropped = format !== codec && format !== 'png' && format !== 'tiff';
  return [
    muxer === 'image2' &&
      !keepNames &&
      frameCount > 1 &&
      "The files' names and numbers are lost: frames are numbered from 0, unless they are kept (--keep-names).",
    format !== codec &&
      hasMore &&
      `The other metadata in the ${codec === 'mjpeg' ? 'JPEG' : codec.toUpperCase()} headers is left out.`,
    format !== codec &&
      density &&
      `The samples are ${density}, which ${title} cannot say. They will look flat until they are graded.`,
    dropped && icc && 'The ICC profile is left out.',
    dropped && resolution && `The resolution of ${Math.round(resolution[0])} dpi is left out.`,
    floats && format !== 'exr' && 'Linear light becomes sRGB, with its highlights rolled off.',
    floats &&
      floats.others.length > 0 &&
      `Of the OpenEXR channels, ${floats.others.join(', ')} are left out.`,
    floats?.overscan && 'Pixels outside the display window are left out.',
  ];
}

function stillsLosses(source: Source, { format }: ExportSettings): Maybe[] {
  const { file, picture } = source.media;
  const { pixelAspect, timecode } = source.info;
  const dropped = droppedFrames(source);
  return [
    file &&
      (format === 'dpx'
        ? 'A folder of frames has no timestamps.'
        : 'A folder of frames has no frame rate or timestamps.'),
    dropped > 0 &&
      `The clip drops ${dropped} frames. Each is written as a copy of the one before, to keep its time.`,
    timecode && format !== 'dpx' && format !== 'exr' && 'The timecode is left out.',
    file &&
      file.chapters.length + lastingTags(file.format.tags).length > 0 &&
      'Chapters and metadata are left out.',
    file &&
      (picture.colour.primaries ?? picture.colour.transfer) &&
      'The frames may not record their primaries and transfer.',
    pixelAspect !== 1 && 'The pixels are not square, which most picture viewers ignore.',
    picture.layout.scan !== 'progressive' && 'The fields are kept, but not marked as interlaced.',
  ];
}

/** What `h264` keeps, and some players will not play. */
function playerRisks({ media: { picture }, info }: Source, tracks: Track[]): Maybe {
  const { bits, scan } = picture.layout;
  const copied = tracks.flatMap(({ stream, codec }) => (codec === 'copy' && stream.codec_name) || []);
  const risks = [
    bits > 8 && '10-bit H.264',
    scan !== 'progressive' && 'interlaced pictures',
    info.pixelAspect !== 1 && 'pixels that are not square',
    isHdr(picture) && 'HDR',
    copied.some((codec) => codec.endsWith('ac3')) && 'AC-3 sound',
    copied.includes('alac') && 'ALAC sound',
  ].filter((risk) => risk !== false);
  const listed = new Intl.ListFormat('en-GB', { type: 'disjunction' }).format(risks);
  return risks.length > 0 && `Some players refuse or misplay ${listed}. The share format plays anywhere.`;
}

/** Refuses settings that the format would silently pass over, or cannot meet. */
export function checkSettings({ media, path }: Source, { format, trim }: ExportSettings): void {
  if (trim && format !== 'share') throw new Failure('bad-input', 'Only the share format trims edges.');
  if (format === 'exr' && media.codec !== 'exr') {
    throw new Failure(
      'bad-input',
      `Only OpenEXR is written as OpenEXR. TIFF or DPX keeps every sample of ${named(path)}.`,
    );
  }
}

/** What of the source this format cannot keep, one sentence each. */
export function exportLosses(source: Source, settings: ExportSettings): string[] {
  checkSettings(source, settings);
  const { format } = settings;
  const { fit, title, muxer } = FORMATS[format];
  const { file, timeline, picture } = source.media;
  const share = format === 'share';
  const layout = format === 'comparison' ? doubled(source.layout) : source.layout;
  const retimed = file && isRetimed(file, timeline);
  const tracks = file ? planTracks(file, { muxer, share, retimed }) : [];
  const speed = file ? durationOf(file.timeline) / durationOf(timeline) : 1;
  return [
    ...(share ? shareChanges(source, settings.trim) : []),
    ...pictureLosses(share ? { ...layout, scan: 'progressive' } : layout, fit(layout), title),
    picture.aperture &&
      !share &&
      `The clean aperture of ${formatSize(picture.aperture)} is lost, so players show all ${formatSize(source.layout)}.`,
    ...sideDataLosses(source, settings),
    ...headerLosses(source, settings),
    ...(muxer === 'image2' ? stillsLosses(source, settings) : []),
    ...tracks.map(({ loss }) => loss),
    speed !== 1 &&
      tracks.some(({ rebuilt }) => rebuilt) &&
      `The sound runs at ${(100 * speed).toFixed(1)} % of its speed and pitch, to stay with the pictures.`,
    retimed &&
      muxer !== 'image2' &&
      file.chapters.length > 0 &&
      'Chapters are left out: their times would be wrong.',
    format === 'h264' && playerRisks(source, tracks),
  ].filter((loss): loss is string => Boolean(loss));
}

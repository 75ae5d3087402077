import type { PixelLayout } from '../../../common/clip';
import type { ExportSettings } from '../../../common/settings';
import { chromaOf } from '../ffmpeg/pixel-formats';
import { formatSize } from '../files';
import type { Source } from '../input/source';
import { doubled } from './canvas';
import { lastingTags } from './extras';
import { FORMATS } from './formats';
import { planTracks } from './tracks';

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

function sideDataLosses({ reel }: Source, { format }: ExportSettings): Maybe[] {
  const has = (type: RegExp): boolean =>
    reel.look.sideData.some((data) => type.test(data.side_data_type ?? ''));
  return [
    format !== 'hevc' &&
      has(/Mastering display|Content light/) &&
      'HDR10 mastering metadata is left out; only HEVC keeps it.',
    has(/DOVI|Dolby Vision|HDR10\+/) && 'Dolby Vision and HDR10+ metadata is left out.',
    has(/Spherical|Stereo 3D/) && 'The marks of 360° or 3D video are left out.',
    (has(/Closed Captions/) || reel.file?.video.closed_captions === 1) &&
      'Closed captions inside the video are left out.',
  ];
}

function stillsLosses({ reel: { file, look }, info }: Source): Maybe[] {
  return [
    file && 'A folder of frames has no frame rate or timestamps.',
    file &&
      file.chapters.length + lastingTags(file.format.tags).length > 0 &&
      'Chapters and metadata are left out.',
    file &&
      (look.colour.primaries ?? look.colour.transfer) &&
      'The frames may not record their primaries and transfer.',
    info.pixelAspect !== 1 && 'The pixels are not square, which most picture viewers ignore.',
    look.layout.scan !== 'progressive' && 'The fields are kept, but not marked as interlaced.',
  ];
}

/** What of the source this format cannot keep, one sentence each. */
export function exportLosses(source: Source, settings: ExportSettings): string[] {
  const { fit, title, muxer } = FORMATS[settings.format];
  const layout = settings.format === 'comparison' ? doubled(source.layout) : source.layout;
  const { file } = source.reel;
  return [
    ...pictureLosses(layout, fit(layout), title),
    ...sideDataLosses(source, settings),
    ...(muxer === 'image2' ? stillsLosses(source) : []),
    ...(file ? planTracks(file, muxer).map(({ loss }) => loss) : []),
  ].filter((loss): loss is string => Boolean(loss));
}

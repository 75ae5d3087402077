import type { PixelLayout } from '../../../common/clip';
import type { Colour, PictureFormat } from '../input/picture-format';
import type { SideData } from '../input/probe';

// ffprobe, the filters and the encoders each spell these differently, but all take the numbers of ITU-T H.273.
const codes = (names: string): string[] => names.split(' ');
const MATRICES = codes(
  'gbr bt709 - - fcc bt470bg smpte170m smpte240m ycgco bt2020nc bt2020c smpte2085 chroma-derived-nc chroma-derived-c ictcp',
);
const PRIMARIES = codes(
  '- bt709 - - bt470m bt470bg smpte170m smpte240m film bt2020 smpte428 smpte431 smpte432',
);
const TRANSFERS = codes(
  '- bt709 - - bt470m bt470bg smpte170m smpte240m linear log100 log316 iec61966-2-4 bt1361e iec61966-2-1 bt2020-10 bt2020-12 smpte2084 smpte428 arib-std-b67',
);

/** The tags that describe a clip once its pictures are converted to `target`. */
export function colourAfter({ layout, colour }: PictureFormat, target: PixelLayout): Colour {
  const range = target.fullRange ? 'pc' : 'tv';
  const { primaries, transfer } = colour;
  if (target.model === 'rgb') return { primaries, transfer, range, matrix: 'gbr' };
  if (layout.model === 'rgb') return { primaries, transfer, range, matrix: 'bt709' };
  return {
    ...colour,
    range: colour.range || target.fullRange ? range : undefined,
    matrix: colour.matrix === 'gbr' ? undefined : colour.matrix,
    chromaLocation: layout.chromaShiftY === target.chromaShiftY ? colour.chromaLocation : undefined,
  };
}

/** Older releases take the tags from the encoder's flags and newer ones from the frames, so both are set. */
export function colourTagging(colour: Colour, { scan }: PixelLayout): { filter: string; flags: string[] } {
  const known = Object.entries({
    colorspace: MATRICES.indexOf(colour.matrix ?? ''),
    color_primaries: PRIMARIES.indexOf(colour.primaries ?? ''),
    color_trc: TRANSFERS.indexOf(colour.transfer ?? ''),
  }).filter(([, code]) => code >= 0);
  const fields = { progressive: 'prog', 'top-first': 'tff', 'bottom-first': 'bff' }[scan];
  const parameters = [...known, ['field_mode', fields], ...(colour.range ? [['range', colour.range]] : [])];
  return {
    filter: `setparams=${parameters.map((pair) => pair.join('=')).join(':')}`,
    flags: [
      ...known.flatMap(([name, code]) => [`-${name}:v`, `${code}`]),
      ...(colour.range ? ['-color_range:v', colour.range] : []),
      ...(colour.chromaLocation ? ['-chroma_sample_location:v', colour.chromaLocation] : []),
    ],
  };
}

/** The mastering display and light levels of HDR10, in x265's units. */
export function x265HdrParameters(sideData: SideData[]): string[] {
  const display = sideData.find((data) => data.red_x && data.max_luminance);
  const light = sideData.find((data) => data.max_content !== undefined);
  const scaled = (name: string, unit: number): number => {
    const [num, den] = String(display?.[name]).split('/').map(Number);
    return Math.round((unit * num) / den);
  };
  const point = (name: string): string => `(${scaled(`${name}_x`, 50_000)},${scaled(`${name}_y`, 50_000)})`;
  const luminance = `(${scaled('max_luminance', 10_000)},${scaled('min_luminance', 10_000)})`;
  const gamut = `G${point('green')}B${point('blue')}R${point('red')}WP${point('white_point')}`;
  return [
    ...(display ? [`master-display=${gamut}L${luminance}`] : []),
    ...(light ? [`max-cll=${light.max_content},${light.max_average}`] : []),
  ];
}

// ffmpeg carries pixels well and metadata badly, so the headers of still pictures are read and written here.
import type { StillKind } from '../../../common/stills';
import type { Description } from './description';
import { describeDpx, labelDpx } from './dpx';
import { describeExr } from './exr';
import { describeJpeg } from './jpeg';
import { describePng, labelPng } from './png';
import { describeTiff, labelTiff } from './tiff';

const HEADERS: Record<StillKind, { magic: RegExp; describe(file: Buffer): Description }> = {
  png: { magic: /^.PNG/, describe: describePng },
  tiff: { magic: /^(II\*|MM.\*)/, describe: describeTiff },
  dpx: { magic: /^(SDPX|XPDS)/, describe: describeDpx },
  exr: { magic: /^v\/1/, describe: describeExr },
  mjpeg: { magic: /^\xff\xd8/, describe: describeJpeg },
};

/** By what the file holds, whatever its name. */
export const kindOf = (file: Buffer): StillKind | undefined =>
  (Object.keys(HEADERS) as StillKind[]).find((kind) =>
    HEADERS[kind].magic.test(file.toString('latin1', 0, 4)),
  );

/** Throws a `Failure` if the header is damaged. */
export const describe = (kind: StillKind, file: Buffer): Description => HEADERS[kind].describe(file);

/** Each gives a picture that ffmpeg wrote its labels, and throws a `Failure` if the original is damaged. */
export const LABELLERS = { png: labelPng, tiff: labelTiff, dpx: labelDpx };

// The segments of a JPEG file that come before its pixels.
import { Bytes } from './bytes';
import type { Description } from './description';

const MARKER = { jfif: 0xffe0, exif: 0xffe1, icc: 0xffe2, iptc: 0xffed, scan: 0xffda, fill: 0xffff };
const ICC_NAME = 'ICC_PROFILE\0';
const PER_INCH = [undefined, 1, 2.54];

export function describeJpeg(file: Buffer): Description {
  const bytes = new Bytes('JPEG', file, true);
  const description: Description = {};
  const profile: Buffer[] = [];
  for (let at = 2, marker; (marker = bytes.uint(at, 2)) !== MARKER.scan;) {
    if (marker === MARKER.fill) {
      at++;
      continue;
    }
    const data = bytes.slice(at + 4, bytes.uint(at + 2, 2) - 2);
    if (marker === MARKER.exif || marker === MARKER.iptc) description.hasMore = true;
    if (marker === MARKER.icc && data.toString('latin1', 0, ICC_NAME.length) === ICC_NAME) {
      profile.push(data.subarray(ICC_NAME.length + 2));
    }
    const scale = marker === MARKER.jfif && data.length >= 12 && PER_INCH[data[7]];
    const [x, y] = [8, 10].map((offset) => (scale ? scale * data.readUInt16BE(offset) : 0));
    if (x > 0 && y > 0) description.resolution = [x, y];
    at += 4 + data.length;
  }
  return profile.length > 0 ? { ...description, icc: Buffer.concat(profile) } : description;
}

// The header of a DPX file, SMPTE ST 268.
import { isTimecode, timecodeAfter } from '../../../common/timecode';
import { Bytes } from './bytes';
import { isFrameRate, type Description, type Labels } from './description';

const AT = {
  dataOffset: 4,
  fileSize: 16,
  genericSize: 24,
  industrySize: 28,
  elements: 770,
  width: 772,
  dataSign: 780,
  referenceCodes: 784,
  descriptor: 800,
  transfer: 801,
  colorimetry: 802,
  bits: 803,
  elementOffset: 808,
  framePosition: 1712,
  filmRate: 1724,
  timecode: 1920,
  videoRate: 1940,
};
const [GENERIC_SIZE, WHOLE_SIZE] = [1664, 2048];
const UNDEFINED = 0xffffffff;
/** The text fields of the film and television headers, which are empty and not undefined. */
const TEXT_FIELDS = [
  [1664, 1712],
  [1732, 1920],
  [1972, 2048],
];

export const isBigEndian = (file: Buffer): boolean => file[0] === 'S'.charCodeAt(0);

/** All that comes before the pixels. */
function headerOf(file: Buffer): Bytes {
  const bytes = new Bytes('DPX', file, isBigEndian(file));
  const length = bytes.uint(AT.dataOffset, 4);
  if (length < GENERIC_SIZE) throw bytes.damaged('its pixels start inside it');
  return new Bytes('DPX', Buffer.from(bytes.slice(0, length)), bytes.bigEndian);
}

/** Binary-coded decimal, with drop-frame counting marked as in SMPTE ST 12. */
export function timecodeOf(word: number): string | undefined {
  const [hh, mm, ss, ff] = [0x3f000000, 0x7f0000, 0x7f00, 0x3f].map((mask, i) =>
    ((word & mask) >>> (24 - 8 * i)).toString(16).padStart(2, '0'),
  );
  const timecode = `${hh}:${mm}:${ss}${word & 0x40 ? ';' : ':'}${ff}`;
  return isTimecode(timecode) ? timecode : undefined;
}

const wordOf = (timecode: string): number =>
  (parseInt(timecode.replace(/\D/g, ''), 16) | (timecode.includes(';') ? 0x40 : 0)) >>> 0;

export function describeDpx(file: Buffer): Description {
  const header = headerOf(file);
  const description = { dpxTransfer: header.uint(AT.transfer, 1), hasMore: true };
  if (header.buffer.length < WHOLE_SIZE) return description;
  const frameRate = [AT.filmRate, AT.videoRate].map((at) => header.float(at)).find(isFrameRate);
  return { ...description, frameRate, timecode: timecodeOf(header.uint(AT.timecode, 4)) };
}

function withIndustryHeader(header: Bytes): Bytes {
  if (header.buffer.length >= WHOLE_SIZE) return header;
  const whole = new Bytes('DPX', Buffer.alloc(WHOLE_SIZE, 0xff), header.bigEndian);
  header.buffer.copy(whole.buffer, 0, 0, GENERIC_SIZE);
  for (const [from, to] of TEXT_FIELDS) whole.buffer.fill(0, from, to);
  whole.setUint(AT.genericSize, 4, GENERIC_SIZE);
  whole.setUint(AT.industrySize, 4, WHOLE_SIZE - GENERIC_SIZE);
  return whole;
}

/** The original's header, with the fields that say how the pixels are stored taken from the written one. */
function inherited(original: Buffer, written: Bytes, framesAfter: number): Bytes {
  const header = headerOf(original);
  const differs = (at: number): boolean => header.uint(at, 1) !== written.uint(at, 1);
  if (differs(AT.bits) || differs(AT.descriptor)) header.slice(AT.referenceCodes, 16).fill(0xff);
  const fields: [number, 1 | 2 | 4][] = [
    [AT.elements, 2],
    [AT.width, 4],
    [AT.width + 4, 4],
    [AT.dataSign, 4],
    [AT.descriptor, 1],
    [AT.bits, 1],
    [AT.bits + 1, 2],
    [AT.bits + 3, 2],
  ];
  for (const [at, length] of fields) header.setUint(at, length, written.uint(at, length));
  // Neither rows nor the picture are padded.
  header.slice(AT.elementOffset + 4, 8).fill(0);
  if (framesAfter === 0 || header.buffer.length < WHOLE_SIZE) return header;

  const position = header.uint(AT.framePosition, 4);
  if (position + framesAfter < UNDEFINED) header.setUint(AT.framePosition, 4, position + framesAfter);
  const { timecode, frameRate = 24 } = describeDpx(original);
  if (timecode) header.setUint(AT.timecode, 4, wordOf(timecodeAfter(timecode, framesAfter, frameRate)));
  return header;
}

/** `written` must have the byte order of the original, unless its samples are single bytes. */
export function labelDpx(written: Buffer, labels: Labels): Buffer {
  const { original, framesAfter = 0, frameRate, timecode, dpxTransfer = 0 } = labels;
  const own = headerOf(written);
  const pixels = written.subarray(own.buffer.length);
  if (original && isBigEndian(original) !== own.bigEndian && own.uint(AT.bits, 1) > 8) {
    throw own.damaged('its byte order is not that of the first frame');
  }
  let header = original ? inherited(original, own, framesAfter) : own;
  // ffmpeg calls every picture linear.
  if (!original) header.buffer.fill(dpxTransfer, AT.transfer, AT.colorimetry + 1);
  if (frameRate || timecode) header = withIndustryHeader(header);
  if (frameRate) for (const at of [AT.filmRate, AT.videoRate]) header.setFloat(at, frameRate);
  if (timecode) header.setUint(AT.timecode, 4, wordOf(timecode));
  const { length } = header.buffer;
  for (const at of [AT.dataOffset, AT.elementOffset]) header.setUint(at, 4, length);
  header.setUint(AT.fileSize, 4, length + pixels.length);
  return Buffer.concat([header.buffer, pixels]);
}

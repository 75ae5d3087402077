// Small files, each with one trait of real captures. Each is made when it is first asked for.
import { readFileSync, writeFileSync } from 'node:fs';
import { ffmpeg, make, pattern, tone } from '../../support/media';

/** Flags for a textured scene that pans, and that is whole in every frame. */
export const pan = (frames: number, rate = '25', size = '128x96') =>
  `-f lavfi -i color=s=${size}:r=${rate},format=gray,geq=128+60*sin((X+2*N)/5+sin(Y/6))+50*sin((X+2*N)/13-Y/9),format=yuv420p,trim=end_frame=${frames}`;

/** The eight tones of `eight-channels.mxf`, in hertz. */
export const TONES = [500, 800, 1100, 1400, 1700, 2000, 2300, 2600];

/** A recording of one second, with a flash and a beep 0.4 s into it. */
const scene = (soundSeconds: number) =>
  `-f lavfi -i color=s=96x64:r=25:d=1,format=gray,geq=16+200*eq(N\\,10)+N,format=yuv420p ` +
  `-f lavfi -i aevalsrc=sin(6000*t)*between(t\\,0.4\\,0.44):s=48000:d=${soundSeconds}`;

function edited(path: string, edit: (bytes: Buffer) => Buffer) {
  writeFileSync(path, edit(readFileSync(path)));
  return path;
}

function joined(path: string, ...takes: string[]) {
  writeFileSync(path, Buffer.concat(takes.map((flags) => readFileSync(make(path, flags)))));
  return path;
}

/** Flags MPEG-2 film frames to be shown for three fields and two in turn. */
function flagPulldown(stream: Buffer) {
  const start = Buffer.of(0, 0, 1);
  for (let at = stream.indexOf(start), frame = 0; at >= 0; at = stream.indexOf(start, at + 3)) {
    if (stream[at + 3] === 0xb3) stream[at + 7] = (stream[at + 7] & 0xf0) | 4;
    if (stream[at + 3] !== 0xb5) continue;
    if (stream[at + 4] >> 4 === 1) stream[at + 5] &= ~8;
    if (stream[at + 4] >> 4 === 8) stream[at + 7] = (stream[at + 7] & 0x7d) | [0x82, 0, 2, 0x80][frame++ % 4];
  }
  return stream;
}

const DVD = '-c:v mpeg2video -q:v 3 -c:a ac3 -f vob';
const CAPTURE = '-c:v huffyuv -pix_fmt yuv422p -c:a pcm_s16le';

const RECIPES = {
  'no-reorder-times.mp4': (path) => {
    const flags = '-c:v libx264 -pix_fmt yuv420p -x264-params keyint=10:b-adapt=0:bframes=3:scenecut=0';
    return make(path, '-i $ -c copy', make(`${path}.avi`, `${pattern(25)} ${flags}`));
  },
  'same-time-twice.mkv': (path) =>
    make(
      path,
      `${pattern(25)} ${tone(1)} -vf setpts=N-gt(N\\,0)-gt(N\\,12) -vsync 0 -c:v ffv1 -g 1 -c:a flac`,
    ),
  'unflagged-fields.avi': (path) => make(path, `${pan(50, '50')} -vf tinterlace=interleave_top ${CAPTURE}`),
  'hard-pulldown.vob': (path) =>
    make(path, `${pan(24, '24000/1001')} ${tone(1)} -vf telecine -flags +ildct+ilme -top 1 ${DVD}`),
  'soft-pulldown.vob': (path) => {
    const film = edited(make(`${path}.m2v`, `${pan(48, '24000/1001')} -q:v 3`), flagPulldown);
    return make(path, `-fflags +genpts -i $ ${tone(2)} -c:v copy -c:a ac3 -f vob`, film);
  },
  'joined-scenes.vob': (path) => joined(path, ...Array(4).fill(`${scene(0.86)} -bf 2 ${DVD}`)),
  'clock-jump.mts': (path) =>
    joined(
      path,
      ...[0, 600].map((start) => `${scene(1)} -c:v libx264 -c:a ac3 -output_ts_offset ${start} -f mpegts`),
    ),
  'late-sound.vob': (path) => make(path, `${pattern(225, '32x32')} -itsoffset 8 ${tone(1)} ${DVD}`),
  'low-rate-mp3.flv': (path) => make(path, `${pattern(25)} ${tone(1, 11025)} -c:a libmp3lame`),
  'eight-channels.mxf': (path) => {
    const sound = `-f lavfi -i aevalsrc=${TONES.map((hertz) => `0.4*sin(2*PI*${hertz}*t)`).join('|')}:s=48000:d=0.4`;
    return make(path, `${pattern(10)} ${sound} -c:v mpeg2video -pix_fmt yuv422p -c:a pcm_s24le`);
  },
  'timecode.mov': (path) =>
    make(
      path,
      `${pan(24, '24000/1001')} ${tone(1)} -c:v prores_ks -c:a pcm_s24le -timecode 01:00:00:00 -metadata:s:v reel_name=A001`,
    ),
  'clean-aperture.mov': (path) =>
    edited(make(path, `${pattern(3)} -c:v v210`), (bytes) => {
      [80, 1, 56, 1, 2, 1, 0, 1].forEach((term, i) =>
        bytes.writeInt32BE(term, bytes.lastIndexOf('clap') + 4 + 4 * i),
      );
      return bytes;
    }),
  'dropped-frames.avi': (path) =>
    make(path, `${pattern(30)} ${tone(1.2)} -vf select=not(between(n\\,10\\,14)) -vsync 0 ${CAPTURE}`),
  'dropped-at-end.avi': (path) =>
    edited(make(path, `${pattern(10)} ${tone(1.2)} ${CAPTURE}`), (bytes) => {
      bytes.writeUInt32LE(30, bytes.indexOf('strh') + 40);
      return bytes;
    }),
  'cut-short.avi': (path) =>
    edited(make(path, `${pattern(50)} -c:v mpeg4 -bf 2`), (bytes) => bytes.subarray(0, 0.7 * bytes.length)),
} satisfies Record<string, (path: string) => string>;

export type Capture = keyof typeof RECIPES;
export const CAPTURES = Object.keys(RECIPES) as Capture[];

export function captureMaker(at: (name: string) => string) {
  const made = new Map<Capture, string>();
  return (name: Capture) => made.get(name) ?? made.set(name, RECIPES[name](at(name))).get(name)!;
}

/** The samples of the first sound track, channel by channel. */
export function channelsOf(path: string, count: number) {
  const all = new Float32Array(Uint8Array.from(ffmpeg('-i $ -map 0:a:0 -ar 48000 -f f32le -', path)).buffer);
  return Array.from({ length: count }, (_, channel) => all.filter((_, i) => i % count === channel));
}

/** The amplitude of one frequency. */
export function strengthOf(samples: Float32Array, hertz: number) {
  const sum = (wave) =>
    samples.reduce((total, x, i) => total + x * wave((2 * Math.PI * hertz * i) / 48000), 0);
  return (2 * Math.hypot(sum(Math.sin), sum(Math.cos))) / samples.length;
}

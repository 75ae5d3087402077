import type { ProbedStream } from '../input/probe';
import type { VideoFile } from '../input/media';
import type { Muxer } from './formats';

/** What becomes of one of the source's other streams. */
export interface Track {
  stream: ProbedStream;
  /** An encoder, or "copy". Without one the stream is left out. */
  codec?: string;
  /** For sound that is encoded: the filter that arranges its channels, and how many come of it. */
  mix?: { filter: string; channels: number };
  /** The sound is decoded apart, and laid against the pictures. */
  rebuilt?: boolean;
  loss?: string;
}

export interface Target {
  muxer: Muxer;
  /** Sound has to play anywhere. */
  share?: boolean;
  /** Sound has to be cut between any two samples. */
  cut?: boolean;
  /** The file's own times do not hold for the export: its recordings are joined, or its rate is changed. */
  retimed?: boolean;
}

/** Fills a gap in the times of sound with silence, where an encoder would close it up. Less is only jitter. */
export const CLOSE_GAPS = 'aresample=async=1:min_hard_comp=0.04';

const SOUND_HELD: Record<Muxer, RegExp | undefined> = {
  mp4: /^(aac|mp3|e?ac3|alac)$/,
  mov: /^(aac|mp3|e?ac3|alac|pcm_([sf](16|24|32|64)[lb]e|u8|[am]u?law))$/,
  matroska:
    /^(aac|mp[123]|e?ac3|alac|dts|truehd|flac|opus|vorbis|tta|wavpack|pcm_(s(16|24|32)[lb]e|f(32|64)le|u8))$/,
  image2: undefined,
};
const TEXT_SUBTITLES = /^(subrip|srt|ass|ssa|mov_text|webvtt|text)$/;
const PICTURE_SUBTITLES = /^(dvd_subtitle|dvb_subtitle|hdmv_pgs_subtitle)$/;

/** The uncompressed format that holds a decoder's samples exactly. */
export function pcmFor({ sample_fmt = '' }: ProbedStream): string {
  if (/^(u8|s16)/.test(sample_fmt)) return 'pcm_s16le';
  return sample_fmt.startsWith('s32') ? 'pcm_s32le' : 'pcm_f32le';
}

/** mp4 has no place for MPEG-2.5, which MP3 becomes below this rate. */
const LOWEST_MP3_RATE = 16_000;
/** Not every player waits for a track that starts more than this many seconds late. */
const LATE = 0.25;
/** By count, AAC's layouts that have no subwoofer, whose channel would lose all but its bass. */
const FULL_RANGE_LAYOUTS = '- - - 3.0 4.0 5.0 hexagonal 7.0 octagonal'.split(' ');

/** Several channels that are not said to belong to any speakers. */
const isDiscrete = ({ channels = 0, channel_layout = 'unknown' }: ProbedStream): boolean =>
  channels > 2 && /^(unknown|\d+ channels)/.test(channel_layout);

const channelNames = ({ channels = 0 }: ProbedStream): string[] =>
  Array.from({ length: channels }, (_, i) => `c${i}`);

function stereoMix(stream: ProbedStream): Track['mix'] {
  const side = (first: number): string =>
    channelNames(stream)
      .filter((_, i) => i % 2 === first)
      .join('+');
  const filter = isDiscrete(stream)
    ? `pan=stereo|c0<${side(0)}|c1<${side(1)}`
    : 'aformat=sample_fmts=s32p:channel_layouts=stereo';
  return { filter, channels: 2 };
}

function aacTrack(stream: ProbedStream, name: string, { share, retimed }: Target): Omit<Track, 'stream'> {
  const { codec_name: codec, channels = 0 } = stream;
  const why = share ? 'plays anywhere' : 'mp4 can hold';
  const loss = retimed
    ? `${name} is encoded again, as AAC, to keep it in step.`
    : `${name} is converted from ${codec} to AAC, which ${why}.`;
  const layout = FULL_RANGE_LAYOUTS[channels];
  if (share || (isDiscrete(stream) && !layout)) {
    return {
      codec: 'aac',
      mix: stereoMix(stream),
      loss: channels > 2 ? `${name} is mixed down to stereo AAC.` : loss,
    };
  }
  if (!isDiscrete(stream)) return { codec: 'aac', loss };
  return {
    codec: 'aac',
    mix: { filter: `channelmap=channel_layout=${layout}`, channels },
    loss: `${loss} Its ${channels} channels stay apart, which not every player takes.`,
  };
}

function soundTrack(stream: ProbedStream, name: string, file: VideoFile, target: Target): Track {
  const { codec_name: codec, channels = 0, firstPacket = 0 } = stream;
  const { muxer, share, cut, retimed } = target;
  const held = SOUND_HELD[muxer];
  if (!held) return { stream, loss: `${name} is left out: a folder of frames has no sound.` };
  if (!codec || channels === 0) return { stream, loss: `${name} is left out: ffmpeg cannot read it.` };
  const rebuilt = retimed || (share && firstPacket > file.timeline.times[0] + LATE);
  const fits = share
    ? codec === 'aac' && channels === 2 && Number(stream.sample_rate) <= 48_000
    : held.test(codec) &&
      !(muxer === 'mp4' && codec === 'mp3' && Number(stream.sample_rate) < LOWEST_MP3_RATE);
  if (fits && !cut && !rebuilt) return { stream, codec: 'copy' };
  if (muxer === 'mp4') return { stream, rebuilt, ...aacTrack(stream, name, target) };
  // Raw samples do not say which speakers they are for.
  const named = rebuilt && channels > 2 && !isDiscrete(stream);
  const mix = named ? { filter: `channelmap=channel_layout=${stream.channel_layout}`, channels } : undefined;
  return { stream, rebuilt, mix, codec: pcmFor(stream) };
}

function subtitleTrack(stream: ProbedStream, name: string, { muxer, retimed }: Target): Track {
  if (retimed) return { stream, loss: `${name} is left out: its times would be wrong.` };
  const codec = stream.codec_name ?? 'unknown';
  const isText = TEXT_SUBTITLES.test(codec);
  if (muxer === 'matroska' && (isText || PICTURE_SUBTITLES.test(codec))) {
    return { stream, codec: codec === 'mov_text' ? 'srt' : 'copy' };
  }
  if (!isText || muxer === 'image2') return { stream, loss: `${name} (${codec}) is left out.` };
  const loss = /^(ass|ssa)$/.test(codec) ? `${name} keeps its text, but not its styles.` : undefined;
  return { stream, codec: codec === 'mov_text' ? 'copy' : 'mov_text', loss };
}

export function planTracks(file: VideoFile, target: Target): Track[] {
  const others = file.streams.filter((stream) => stream !== file.video);
  return others.map((stream) => {
    const number = others.filter(({ codec_type }) => codec_type === stream.codec_type).indexOf(stream) + 1;
    switch (stream.codec_type) {
      case 'audio':
        return soundTrack(stream, `Sound track ${number}`, file, target);
      case 'subtitle':
        return subtitleTrack(stream, `Subtitle track ${number}`, target);
      case 'attachment':
        return target.muxer === 'matroska'
          ? { stream, codec: 'copy' }
          : { stream, loss: `Attachment ${number} is left out.` };
      case 'video':
        return {
          stream,
          loss: `${stream.disposition?.attached_pic ? 'The cover picture' : `Video track ${number + 1}`} is left out.`,
        };
      default: {
        // QuickTime's time code and chapter tracks are made again from the metadata.
        const remade =
          /^(tmcd|text)$/.test(stream.codec_tag_string ?? '') || stream.codec_name === 'dvd_nav_packet';
        return { stream, loss: remade ? undefined : `Data track ${number} is left out.` };
      }
    }
  });
}

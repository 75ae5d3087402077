import type { ProbedStream } from '../input/probe';
import type { VideoFile } from '../input/reel';
import type { Muxer } from './formats';

/** What becomes of one of the source's other streams. */
export interface Track {
  stream: ProbedStream;
  /** An encoder, or "copy". Without one the stream is left out. */
  codec?: string;
  loss?: string;
}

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
function pcmFor({ sample_fmt = '' }: ProbedStream): string {
  if (/^(u8|s16)/.test(sample_fmt)) return 'pcm_s16le';
  return sample_fmt.startsWith('s32') ? 'pcm_s32le' : 'pcm_f32le';
}

function soundTrack(stream: ProbedStream, name: string, muxer: Muxer, cut: boolean): Track {
  const { codec_name: codec, channels = 0 } = stream;
  const held = SOUND_HELD[muxer];
  if (!held) return { stream, loss: `${name} is left out: a folder of frames has no sound.` };
  if (!codec || channels === 0) return { stream, loss: `${name} is left out: ffmpeg cannot read it.` };
  if (held.test(codec) && !cut) return { stream, codec: 'copy' };
  if (muxer !== 'mp4') return { stream, codec: pcmFor(stream) };
  return { stream, codec: 'aac', loss: `${name} is converted from ${codec} to AAC, which mp4 can hold.` };
}

function subtitleTrack(stream: ProbedStream, name: string, muxer: Muxer): Track {
  const codec = stream.codec_name ?? 'unknown';
  const isText = TEXT_SUBTITLES.test(codec);
  if (muxer === 'matroska' && (isText || PICTURE_SUBTITLES.test(codec))) {
    return { stream, codec: codec === 'mov_text' ? 'srt' : 'copy' };
  }
  if (!isText || muxer === 'image2') return { stream, loss: `${name} (${codec}) is left out.` };
  const loss = /^(ass|ssa)$/.test(codec) ? `${name} keeps its text, but not its styles.` : undefined;
  return { stream, codec: codec === 'mov_text' ? 'copy' : 'mov_text', loss };
}

/** `cut` asks for sound that can be cut between any two samples. */
export function planTracks(file: VideoFile, muxer: Muxer, cut = false): Track[] {
  const others = file.streams.filter((stream) => stream !== file.video);
  return others.map((stream) => {
    const number = others.filter(({ codec_type }) => codec_type === stream.codec_type).indexOf(stream) + 1;
    switch (stream.codec_type) {
      case 'audio':
        return soundTrack(stream, `Sound track ${number}`, muxer, cut);
      case 'subtitle':
        return subtitleTrack(stream, `Subtitle track ${number}`, muxer);
      case 'attachment':
        return muxer === 'matroska'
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

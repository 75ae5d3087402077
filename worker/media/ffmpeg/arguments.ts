import type { Ratio } from '../../../common/interpretation';

export type { Ratio };

/** Reads "30000/1001" or "4:3". ffprobe writes an unknown ratio with a zero. */
export function parseRatio(text: string | undefined): Ratio | undefined {
  const [num, den] = (text ?? '').split(/[/:]/).map(Number);
  return num > 0 && den > 0 ? { num, den } : undefined;
}

export const valueOf = ({ num, den }: Ratio): number => num / den;

export const formatSeconds = (seconds: number): string => seconds.toFixed(6);

/** Whatever the name looks like, and whatever the file points to, only local files are opened. */
export const fileInput = (path: string): string[] => ['-protocol_whitelist', 'file', '-i', `file:${path}`];

/** A video file, or some of it. */
export interface Input {
  path: string;
  /** The bytes to read, and the demuxer for them. */
  slice?: { start: number; end: number; format: string };
  /** How far ffmpeg has to read to learn of every stream, if that is farther than it would. */
  probe?: { bytes: number; seconds: number };
}

export function inputFlags({ path, slice, probe }: Input): string[] {
  const probing = probe
    ? ['-probesize', `${probe.bytes}`, '-analyzeduration', `${Math.ceil(1e6 * probe.seconds)}`]
    : [];
  if (!slice) return [...probing, ...fileInput(path)];
  const url = `subfile,,start,${slice.start},end,${slice.end},,:file:${path}`;
  return [...probing, '-f', slice.format, '-protocol_whitelist', 'file,subfile', '-i', url];
}

/**
 * Adds `seconds` to an input's times. Before ffmpeg 6, an offset that exactly undoes the start of an MPEG file
 * makes the streams in use start at 0, whenever they began. A hair more prevents that.
 */
export const offsetFlags = (seconds = 0): string[] => ['-itsoffset', formatSeconds(seconds + 2e-6)];

export const seekFlags = (seconds: number): string[] =>
  `-noaccurate_seek -seek_timestamp 1 -ss ${formatSeconds(seconds)}`.split(' ');

/** The number in a line that an expression's `print(…,8)` logged. */
export function printedIn(line: string): number | undefined {
  const printed = /^(?:\[Eval @ \w+\] )?(-?\d+\.\d{6}|-?nan)$/.exec(line);
  return printed ? Number(printed[1]) : undefined;
}

/** A NUT stream on a file descriptor. Its header says all, so ffmpeg need not read ahead. */
export const nutInput = (descriptor: number): string[] =>
  `-f nut -probesize 32 -protocol_whitelist pipe -i pipe:${descriptor}`.split(' ');

export const QUIET = ['-nostdin', '-nostats', '-v', 'repeat+error'];

export interface Ratio {
  num: number;
  den: number;
}

/** Reads "30000/1001" or "4:3". ffprobe writes an unknown ratio with a zero. */
export function parseRatio(text: string | undefined): Ratio | undefined {
  const [num, den] = (text ?? '').split(/[/:]/).map(Number);
  return num > 0 && den > 0 ? { num, den } : undefined;
}

export const valueOf = ({ num, den }: Ratio): number => num / den;

export const formatSeconds = (seconds: number): string => seconds.toFixed(6);

/** Whatever the name looks like, and whatever the file points to, only local files are opened. */
export const fileInput = (path: string): string[] => ['-protocol_whitelist', 'file', '-i', `file:${path}`];

/** A NUT stream on a file descriptor. Its header says all, so ffmpeg need not read ahead. */
export const nutInput = (descriptor: number): string[] =>
  `-f nut -probesize 32 -protocol_whitelist pipe -i pipe:${descriptor}`.split(' ');

export const QUIET = ['-nostdin', '-nostats', '-v', 'repeat+error'];

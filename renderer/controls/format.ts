import type { FrameRange } from '../../common/frames';

export const formatCount = (count: number, noun: string): string =>
  `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;

export const formatPercent = (share: number): string => `${Math.round(share * 100)}%`;

/** The first and the last frame. */
export const formatRange = ({ from, to }: FrameRange): string =>
  to - from === 1 ? `${from}` : `${from}–${to - 1}`;

export function formatDuration(seconds: number): string {
  if (seconds < 59.5) return `${Math.max(1, Math.round(seconds))} s`;
  const minutes = Math.round(seconds / 60);
  return minutes < 60 ? `${minutes} min` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

export function formatBytes(bytes: number): string {
  const units = ['bytes', 'kB', 'MB', 'GB', 'TB'];
  const power = Math.min(units.length - 1, Math.floor(Math.log10(Math.max(1, bytes)) / 3));
  return `${Number((bytes / 1000 ** power).toPrecision(3))} ${units[power]}`;
}

export const nameOf = (path: string): string => path.split(/[\\/]/).at(-1) ?? path;
export const stemOf = (name: string): string => name.replace(/(?<=.)\.\w+$/, '');

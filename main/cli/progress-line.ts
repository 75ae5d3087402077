import type { Progress } from '../../common/reports';

const BAR_WIDTH = 24;

export const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? '' : 's'}`;

export function duration(seconds: number): string {
  if (seconds < 9.95) return `${seconds.toFixed(1)} s`;
  if (seconds < 100) return `${Math.round(seconds)} s`;
  const minutes = Math.round(seconds / 60);
  return minutes < 60 ? `${minutes} min` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

/** Fits in `columns`, so that the next line can replace it. The label gives way first, and then the bar. */
export function progressLine(
  label: string,
  { stage, done, total }: Progress,
  secondsLeft: number | null,
  columns: number,
): string {
  const filled = Math.round(BAR_WIDTH * Math.min(1, done / (total || 1)));
  const bar = '█'.repeat(filled) + '░'.repeat(BAR_WIDTH - filled);
  const figures = `${stage} ${done}/${total}${secondsLeft === null ? '' : `, ${duration(secondsLeft)} left`}`;
  const room = columns - BAR_WIDTH - figures.length - 5;
  if (room < 0) return figures.slice(0, columns - 1);
  return `${[...label].slice(0, room).join('')}  ${bar}  ${figures}`;
}

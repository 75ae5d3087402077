import { basename } from 'node:path';
import type { FrameRange } from '../../../common/frames';
import { greatestDivisor, type Gaps } from '../../../common/interpretation';
import { MAX_FRAMES } from '../../../common/limits';

/** The frames of an image sequence. */
export interface Numbering {
  /** The file that each frame is read from. One that is missing is read from the file before. */
  files: string[];
  /** The name that each frame has, or would have. */
  names: string[];
  missing: FrameRange[];
  /** How many numbers the folder lacks, whether or not they are frames. */
  gaps: number;
  warnings: string[];
}

const NUMBERED = /^(.*?)(\d{1,15})(\D*)$/s;
const LISTED_GAPS = 5;

/** The files' numbers, if their names differ in nothing else. */
function numbersOf(names: string[]): number[] | undefined {
  const [, prefix, , suffix = ''] = NUMBERED.exec(names[0]) ?? [];
  const numbers = names.map((name) => {
    const [, before, digits, after] = NUMBERED.exec(name) ?? [];
    return before === prefix && after?.toLowerCase() === suffix.toLowerCase() ? Number(digits) : NaN;
  });
  return numbers.every((number, i) => number > (numbers[i - 1] ?? -1)) ? numbers : undefined;
}

const renumbered = (name: string, number: number): string =>
  name.replace(
    NUMBERED,
    (_, prefix, digits, suffix) => prefix + `${number}`.padStart(digits.length, '0') + suffix,
  );

const FATES: Record<Gaps, string> = {
  hold: 'Each keeps its place and repeats the frame before, unless it is rebuilt.',
  rebuild: 'Each is rebuilt from the frames around it.',
  close: 'The other frames are closed up.',
};

/** Gives `present`, which is in natural order, its frame numbers. */
export function numberingOf(present: string[], wanted?: Gaps): Numbering {
  const names = present.map((file) => basename(file));
  const closed: Numbering = { files: present, names, missing: [], gaps: 0, warnings: [] };
  const numbers = numbersOf(names);
  if (!numbers || numbers.length < 2) return closed;
  // Every second or tenth number is a way of counting, and no gap.
  const step = numbers.reduce((divisor, number) => greatestDivisor(number - numbers[0], divisor), 0);
  const frames = numbers.map((number) => (number - numbers[0]) / step);
  const count = frames[frames.length - 1] + 1;
  const gaps = count - present.length;
  if (gaps === 0) return closed;

  // Numbers that are mostly missing are times or picks, more likely than frames.
  const fate = count > MAX_FRAMES ? 'close' : (wanted ?? (gaps > present.length ? 'close' : 'hold'));
  const missing = frames.flatMap((to, i) => (to > frames[i - 1] + 1 ? { from: frames[i - 1] + 1, to } : []));
  const numberAt = (frame: number): number => numbers[0] + frame * step;
  const listed = missing
    .slice(0, LISTED_GAPS)
    .map(({ from, to }) => [...new Set([from, to - 1])].map(numberAt).join('–'))
    .join(', ');
  const which = `${listed}${missing.length > LISTED_GAPS ? ' and more' : ''}`;
  const warnings = [`${gaps} ${gaps === 1 ? 'number is' : 'numbers are'} missing: ${which}. ${FATES[fate]}`];
  if (fate === 'close') return { ...closed, gaps, warnings };

  const spread: Numbering = { files: [], names: [], missing, gaps, warnings };
  present.forEach((file, i) => {
    for (let frame = frames[i]; frame < (frames[i + 1] ?? count); frame++) {
      spread.files.push(file);
      spread.names.push(renumbered(names[i], numberAt(frame)));
    }
  });
  return spread;
}

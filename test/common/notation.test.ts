import { expect, test } from 'vitest';
import { windowsNameFault } from '../../common/file-names';
import { rateIn, ratioIn } from '../../common/interpretation';
import { timecodeAfter } from '../../common/timecode';

test.each([
  ['01:00:00:00', 12, 23.976, '01:00:00:12'],
  ['01:59:59:17', 1, 18, '02:00:00:00'],
  ['23:59:59:24', 2, 25, '00:00:00:01'],
  ['00:00:59;29', 1, 29.97, '00:01:00;02'],
  ['00:09:59;29', 1, 29.97, '00:10:00;00'],
  ['00:00:00;00', 107_892, 29.97, '01:00:00;00'],
  ['00:00:59;59', 1, 59.94, '00:01:00;04'],
  ['00:01:00;02', 0, 29.97, '00:01:00;02'],
])('%s and %d frames at %d is %s', (start, frames, rate, expected) => {
  expect(timecodeAfter(start, frames, rate)).toBe(expected);
});

test('rates and shapes are read as people write them', () => {
  expect(['18', '23.976', '29.97', '30000/1001', '12,5'].map(rateIn).map(Object.values)).toEqual([
    [18, 1],
    [24000, 1001],
    [30000, 1001],
    [30000, 1001],
    [25, 2],
  ]);
  expect(['16:9', '1.37:1', '1.5'].map(ratioIn).map(Object.values)).toEqual([
    [16, 9],
    [137, 100],
    [3, 2],
  ]);
  expect(['', '0', '4:0', '-4:3', '4:3:2', 'wide', '1e9'].filter(ratioIn)).toEqual([]);
});

test('the names that Windows refuses are known', () => {
  const refused = ['what?.mp4', 'a:b.mp4', 'tape.', 'tape ', 'nul.mp4', 'COM1', 'two\nlines'];
  expect([...refused, 'console.mp4', 'Сва́дьба 1.mp4'].filter(windowsNameFault)).toEqual(refused);
});

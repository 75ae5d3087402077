import { expect, test } from 'vitest';
import { surveyClip } from '../../worker/survey';
import { Film, ground, randomFrom } from '../support/detect/film';
import { pool, watch } from '../support/detect/search';

const surveyOf = (film, format?) => surveyClip(film.footage(format), pool, watch.signal);

test('a survey tells dusty film from tape with dropouts, and from a sound clip', async () => {
  const random = randomFrom(1);
  const dropouts = () =>
    [0, 1].map(() => {
      const [x, y] = [random(0, 150), Math.floor(random(10, 150))];
      return { x, toX: x + 60, y, radius: 0.4, level: 250 };
    });
  const film = await surveyOf(new Film(ground(), 7).dust());
  const tape = await surveyOf(new Film(ground(), 7).soil(dropouts), { scan: 'top-first' });
  const sound = await surveyOf(new Film(ground(), 7));
  const damage = ({ needs }) => needs.filter((need) => need === 'dust' || need === 'dropouts');
  expect([film.medium, tape.medium]).toEqual(['film', 'tape']);
  expect([film, tape, sound].map(damage)).toEqual([['dust'], ['dropouts'], []]);
});

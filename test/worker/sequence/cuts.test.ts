import { describe, expect, it } from 'vitest';
import { findCuts } from '../../../worker/sequence/find-cuts';
import { cutAt, Film, ground } from '../../support/detect/film';
import { pool, watch } from '../../support/detect/search';

describe('cuts', () => {
  const cutsIn = (film: Film, range = { from: 0, to: film.length }) =>
    findCuts({ footage: film.footage(), pool }, range, watch);

  it('are the first frames of new shots, even at the start of the range', async () => {
    const film = new Film(
      cutAt(4, ground(), cutAt(9, ground({ seed: 5, vx: 12 }), ground({ seed: 10 }))),
    ).dust();
    expect(await cutsIn(film)).toEqual([4, 9]);
    expect(await cutsIn(film, { from: 4, to: 9 })).toEqual([4]);
  });

  it('do not include one ruined frame', async () => {
    expect(await cutsIn(new Film(cutAt(5, ground(), cutAt(6, ground({ seed: 5 }), ground()))))).toEqual([]);
  });
});

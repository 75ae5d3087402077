import fc from 'fast-check';
import { expect, it } from 'vitest';
import { quantile } from '../../worker/statistics';

it('selects the value that a sort would', () => {
  const values = fc.array(fc.integer({ min: -5, max: 5 }), { minLength: 1, maxLength: 40 });
  fc.assert(
    fc.property(values, fc.integer({ min: 0, max: 99 }), (list, percent) => {
      const sorted = [...list].sort((a, b) => a - b);
      expect(quantile(list, percent / 100)).toBe(sorted[Math.floor((percent / 100) * list.length)]);
    }),
  );
});

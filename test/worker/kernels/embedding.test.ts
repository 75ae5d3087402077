import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  adjoint,
  distance,
  embed,
  norm,
  quaternionProduct,
  randomQuaternions,
  seeded,
  svd,
  times,
  transpose,
  unembed,
} from '../../support/algebra/matrices';

// The kernels are tested against the real embedding, so these are the paper's identities that make it a fair judge.

const size = fc.integer({ min: 1, max: 5 });
const pairs = fc.tuple(size, size, size, fc.nat()).map(([rows, inner, columns, seed]) => {
  const random = seeded(seed);
  return [randomQuaternions(rows, inner, random), randomQuaternions(inner, columns, random)];
});

test('the embedding keeps products and adjoints, and can be undone', () =>
  fc.assert(
    fc.property(pairs, ([a, b]) => {
      expect(distance(embed(quaternionProduct(a, b)), times(embed(a), embed(b)))).toBeLessThan(1e-12);
      expect(distance(embed(adjoint(a)), transpose(embed(a)))).toBe(0);
      expect(distance(unembed(embed(a)), a)).toBe(0);
    }),
  ));

test('the embedding doubles the Frobenius norm and repeats each singular value four times', () =>
  fc.assert(
    fc.property(pairs, ([a]) => {
      expect(norm(embed(a).flat())).toBeCloseTo(2 * norm(a.flat(2)), 10);
      const sigmas = svd(embed(a)).map(({ sigma }) => sigma);
      expect(
        distance(
          sigmas,
          sigmas.map((_, i) => sigmas[i - (i % 4)]),
        ),
      ).toBeLessThan(1e-8);
    }),
  ));

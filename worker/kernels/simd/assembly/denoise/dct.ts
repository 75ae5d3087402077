import { multiplyAdd, multiplySubtract } from '../shared/lanes';

// The orthonormal DCT-II of eight quaternions, by its even and odd halves. Each lane is transformed by itself.
// Both functions do `count` transforms: `along` is the bytes between a transform's entries, `next` those to the next one.

const C1: f32 = 0.49039264;
const C2: f32 = 0.46193977;
const C3: f32 = 0.41573481;
const C4: f32 = 0.35355339;
const C5: f32 = 0.27778512;
const C6: f32 = 0.19134172;
const C7: f32 = 0.09754516;

// prettier-ignore
export function forward(
  from: usize, fromAlong: usize, fromNext: usize, to: usize, toAlong: usize, toNext: usize, count: i32,
): void {
  const c1 = f32x4.splat(C1), c2 = f32x4.splat(C2), c3 = f32x4.splat(C3), c4 = f32x4.splat(C4);
  const c5 = f32x4.splat(C5), c6 = f32x4.splat(C6), c7 = f32x4.splat(C7);
  do {
    let a = v128.load(from), b = v128.load(from + 7 * fromAlong);
    const s0 = f32x4.add(a, b), d0 = f32x4.sub(a, b);
    a = v128.load(from + 3 * fromAlong); b = v128.load(from + 4 * fromAlong);
    const s3 = f32x4.add(a, b), d3 = f32x4.sub(a, b);
    const outer = f32x4.add(s0, s3), e0 = f32x4.sub(s0, s3);
    a = v128.load(from + fromAlong); b = v128.load(from + 6 * fromAlong);
    const s1 = f32x4.add(a, b), d1 = f32x4.sub(a, b);
    a = v128.load(from + 2 * fromAlong); b = v128.load(from + 5 * fromAlong);
    const s2 = f32x4.add(a, b), d2 = f32x4.sub(a, b);
    const inner = f32x4.add(s1, s2), e1 = f32x4.sub(s1, s2);
    v128.store(to, f32x4.mul(f32x4.add(outer, inner), c4));
    v128.store(to + 4 * toAlong, f32x4.mul(f32x4.sub(outer, inner), c4));
    v128.store(to + 2 * toAlong, multiplyAdd(e1, c6, f32x4.mul(e0, c2)));
    v128.store(to + 6 * toAlong, multiplySubtract(e1, c2, f32x4.mul(e0, c6)));
    v128.store(to + toAlong, multiplyAdd(d3, c7, multiplyAdd(d2, c5, multiplyAdd(d1, c3, f32x4.mul(d0, c1)))));
    v128.store(to + 3 * toAlong, multiplySubtract(d3, c5, multiplySubtract(d2, c1, multiplySubtract(d1, c7, f32x4.mul(d0, c3)))));
    v128.store(to + 5 * toAlong, multiplyAdd(d3, c3, multiplyAdd(d2, c7, multiplySubtract(d1, c1, f32x4.mul(d0, c5)))));
    v128.store(to + 7 * toAlong, multiplySubtract(d3, c1, multiplyAdd(d2, c3, multiplySubtract(d1, c5, f32x4.mul(d0, c7)))));
    from += fromNext;
    to += toNext;
  } while (--count);
}

// prettier-ignore
export function inverse(
  from: usize, fromAlong: usize, fromNext: usize, to: usize, toAlong: usize, toNext: usize, count: i32,
): void {
  const c1 = f32x4.splat(C1), c2 = f32x4.splat(C2), c3 = f32x4.splat(C3), c4 = f32x4.splat(C4);
  const c5 = f32x4.splat(C5), c6 = f32x4.splat(C6), c7 = f32x4.splat(C7);
  do {
    const x1 = v128.load(from + fromAlong), x3 = v128.load(from + 3 * fromAlong);
    const x5 = v128.load(from + 5 * fromAlong), x7 = v128.load(from + 7 * fromAlong);
    const d0 = multiplyAdd(x7, c7, multiplyAdd(x5, c5, multiplyAdd(x3, c3, f32x4.mul(x1, c1))));
    const d1 = multiplySubtract(x7, c5, multiplySubtract(x5, c1, multiplySubtract(x3, c7, f32x4.mul(x1, c3))));
    const d2 = multiplyAdd(x7, c3, multiplyAdd(x5, c7, multiplySubtract(x3, c1, f32x4.mul(x1, c5))));
    const d3 = multiplySubtract(x7, c1, multiplyAdd(x5, c3, multiplySubtract(x3, c5, f32x4.mul(x1, c7))));
    const x0 = v128.load(from), x4 = v128.load(from + 4 * fromAlong);
    const x2 = v128.load(from + 2 * fromAlong), x6 = v128.load(from + 6 * fromAlong);
    const outer = f32x4.mul(f32x4.add(x0, x4), c4), inner = f32x4.mul(f32x4.sub(x0, x4), c4);
    const e0 = multiplyAdd(x6, c6, f32x4.mul(x2, c2)), e1 = multiplySubtract(x6, c2, f32x4.mul(x2, c6));
    let even = f32x4.add(outer, e0);
    v128.store(to, f32x4.add(even, d0)); v128.store(to + 7 * toAlong, f32x4.sub(even, d0));
    even = f32x4.add(inner, e1);
    v128.store(to + toAlong, f32x4.add(even, d1)); v128.store(to + 6 * toAlong, f32x4.sub(even, d1));
    even = f32x4.sub(inner, e1);
    v128.store(to + 2 * toAlong, f32x4.add(even, d2)); v128.store(to + 5 * toAlong, f32x4.sub(even, d2));
    even = f32x4.sub(outer, e0);
    v128.store(to + 3 * toAlong, f32x4.add(even, d3)); v128.store(to + 4 * toAlong, f32x4.sub(even, d3));
    from += fromNext;
    to += toNext;
  } while (--count);
}

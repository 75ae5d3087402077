import { multiplyAdd } from '../shared/lanes';
import { conjugate, imaginarySum, QUATERNION } from './quaternion';

const PLAIN = 0;
const CONJUGATE_LEFT = 1;
/** Conjugates the right factor, and stops each column just past the diagonal. */
const HERMITIAN = 2;

function total(form: i32, real: v128, i: v128, j: v128, k: v128): v128 {
  if (form === PLAIN) return f32x4.add(real, imaginarySum(i, j, k));
  if (form === CONJUGATE_LEFT) return f32x4.sub(real, imaginarySum(i, j, k));
  return f32x4.add(conjugate(real), imaginarySum(conjugate(i), conjugate(j), conjugate(k)));
}

/** out = A·B, two columns at a time. An odd last column is computed twice. */
// prettier-ignore
function product(
  form: i32, rows: i32, columns: i32, depth: i32,
  out: usize, outDown: usize, outAcross: usize,
  a: usize, aDown: usize, aAcross: usize,
  b: usize, bDown: usize, bAcross: usize,
): void {
  for (let column = 0; column < columns; column += 2) {
    const next: usize = column + 1 < columns ? 1 : 0;
    const second = next * bAcross;
    const lastRow = form === HERMITIAN ? min(rows, column + 2) : rows;
    for (let row = 0; row < lastRow; row++) {
      let r0 = f32x4.splat(0), i0 = r0, j0 = r0, k0 = r0, r1 = r0, i1 = r0, j1 = r0, k1 = r0;
      let left = a + (row as usize) * aDown;
      let right = b + (column as usize) * bAcross;
      let remaining = depth;
      do {
        const b0 = v128.load(right), b1 = v128.load(right + second);
        let part = v128.load32_splat(left);
        r0 = multiplyAdd(part, b0, r0); r1 = multiplyAdd(part, b1, r1);
        part = v128.load32_splat(left, 4);
        i0 = multiplyAdd(part, b0, i0); i1 = multiplyAdd(part, b1, i1);
        part = v128.load32_splat(left, 8);
        j0 = multiplyAdd(part, b0, j0); j1 = multiplyAdd(part, b1, j1);
        part = v128.load32_splat(left, 12);
        k0 = multiplyAdd(part, b0, k0); k1 = multiplyAdd(part, b1, k1);
        left += aAcross;
        right += bDown;
      } while (--remaining);
      const target = out + (row as usize) * outDown + (column as usize) * outAcross;
      v128.store(target, total(form, r0, i0, j0, k0));
      v128.store(target + next * outAcross, total(form, r1, i1, j1, k1));
    }
  }
}

/** The upper triangle of HHᴴ, column by column, for H of n × m. */
export function gram(out: usize, h: usize, stride: u32, n: i32, m: i32): void {
  const column = (n as usize) * QUATERNION;
  product(HERMITIAN, n, n, m, out, QUATERNION, column, h, stride, QUATERNION, h, QUATERNION, stride);
}

/** C = UᴴH, where U is `count` columns of n, one after another. C has the stride of H. */
export function project(c: usize, u: usize, h: usize, stride: u32, count: i32, n: i32, m: i32): void {
  const column = (n as usize) * QUATERNION;
  product(CONJUGATE_LEFT, count, m, n, c, stride, QUATERNION, u, column, QUATERNION, h, stride, QUATERNION);
}

/** The first `rows` of H = UC, for at least one column. */
export function rebuild(
  h: usize,
  u: usize,
  c: usize,
  stride: u32,
  count: i32,
  n: i32,
  m: i32,
  rows: i32,
): void {
  const column = (n as usize) * QUATERNION;
  product(PLAIN, rows, m, count, h, stride, QUATERNION, u, QUATERNION, column, c, stride, QUATERNION);
}

// Plain real and quaternion matrices in doubles, which share no code or method with the kernels.

export type Real = number[][];
export type Quaternion = number[];
export type Quaternions = Quaternion[][];

export const tabulate = <T>(count: number, make: (index: number) => T) =>
  Array.from({ length: count }, (_, i) => make(i));
export const dot = (a: number[], b: number[]) => a.reduce((sum, value, i) => sum + value * b[i], 0);
export const norm = (values: number[]) => Math.sqrt(dot(values, values));
export const transpose = <T>(a: T[][]) => a[0].map((_, column) => a.map((row) => row[column]));
export const identity = (n: number): Real => tabulate(n, (i) => tabulate(n, (j) => Number(i === j)));

export function times(a: Real, b: Real): Real {
  const columns = transpose(b);
  return a.map((row) => columns.map((column) => dot(row, column)));
}

/** The largest difference between entries. NaN if the arrays differ in size or hold one. */
export function distance(a: unknown[], b: unknown[]) {
  const [p, q] = [a, b].map((array) => array.flat(4) as number[]);
  return p.length === q.length
    ? p.reduce((most, value, i) => Math.max(most, Math.abs(value - q[i])), 0)
    : NaN;
}

/** Numbers from −1 to 1. */
export function seeded(seed: number) {
  let state = seed >>> 0;
  return () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return (Math.imul(state ^ (state >>> 15), 0x2c1b3c6d) >>> 8) / 2 ** 23 - 1;
  };
}

/** The singular values of A, largest first, with their vectors, by one-sided Jacobi on the rows. */
export function svd(a: Real) {
  const width = a[0].length;
  const rows = identity(a.length).map((unit, i) => [...a[i], ...unit]);
  const left = (row: number[]) => row.slice(0, width);
  const floor = 1e-24 * norm(a.flat()) ** 2;
  for (let turned = true; turned;) {
    turned = false;
    for (const [i, p] of rows.entries()) {
      for (const q of rows.slice(i + 1)) {
        let [pp, qq, pq] = [0, 0, 0];
        for (let k = 0; k < width; k++) {
          pp += p[k] * p[k];
          qq += q[k] * q[k];
          pq += p[k] * q[k];
        }
        if (Math.abs(pq) <= 1e-10 * Math.sqrt(pp * qq) + floor) continue;
        const angle = 0.5 * Math.atan((2 * pq) / (pp - qq));
        const [c, s] = [Math.cos(angle), Math.sin(angle)];
        p.forEach((value, k) => {
          p[k] = c * value + s * q[k];
          q[k] = c * q[k] - s * value;
        });
        turned = true;
      }
    }
  }
  return rows
    .map((row) => {
      const sigma = norm(left(row));
      return { sigma, u: row.slice(width), v: left(row).map((value) => value / (sigma || 1)) };
    })
    .sort((p, q) => q.sigma - p.sigma);
}

/** A with each singular value put through `change`. */
export function mapSingularValues(a: Real, change: (sigma: number) => number): Real {
  const terms = svd(a);
  return times(
    transpose(terms.map(({ u, sigma }) => u.map((value) => value * change(sigma)))),
    terms.map(({ v }) => v),
  );
}

export const hamilton = ([a, b, c, d]: Quaternion, [e, f, g, h]: Quaternion): Quaternion => [
  a * e - b * f - c * g - d * h,
  a * f + b * e + c * h - d * g,
  a * g - b * h + c * e + d * f,
  a * h + b * g - c * f + d * e,
];

export const adjoint = (a: Quaternions): Quaternions =>
  transpose(a).map((row) => row.map(([real, i, j, k]) => [real, -i, -j, -k]));

export const quaternionProduct = (a: Quaternions, b: Quaternions): Quaternions =>
  a.map((row) =>
    transpose(b).map((column) =>
      row
        .map((entry, k) => hamilton(entry, column[k]))
        .reduce((sum, term) => sum.map((value, part) => value + term[part])),
    ),
  );

export const randomQuaternions = (rows: number, columns: number, random: () => number): Quaternions =>
  tabulate(rows, () => tabulate(columns, () => tabulate(4, random)));

/** The real embedding: each entry becomes the 4 × 4 matrix that multiplies by it from the left. */
export const embed = (a: Quaternions): Real =>
  a.flatMap((row) => transpose(row.flatMap((entry) => identity(4).map((unit) => hamilton(entry, unit)))));

export const unembed = (a: Real): Quaternions =>
  tabulate(a.length / 4, (i) =>
    tabulate(a[0].length / 4, (j) => tabulate(4, (part) => a[4 * i + part][4 * j])),
  );

export const nuclearNorm = (a: Quaternions) => svd(embed(a)).reduce((sum, { sigma }) => sum + sigma, 0) / 4;

const sigmoid = (z: number) => 1 / (1 + Math.exp(-z));
export const PHI = {
  tanh: Math.tanh,
  sigmoid,
  relu: (z: number) => Math.max(0, z),
  elu: (z: number) => (z > 0 ? z : Math.expm1(z)),
  swish: (z: number) => z * sigmoid(z),
};

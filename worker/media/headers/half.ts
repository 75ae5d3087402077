// IEEE 754 half floats, which Node 18 has no array for.

const float = new Float32Array(1);
const word = new Uint32Array(float.buffer);
let table: Uint32Array | undefined;

/** The bits of the float that equals a half. */
function widened(half: number): number {
  const [sign, exponent, fraction] = [(half >> 15) << 31, (half >> 10) & 31, half & 1023];
  if (exponent > 0) return sign | ((exponent === 31 ? 255 : exponent + 112) << 23) | (fraction << 13);
  float[0] = fraction * 2 ** -24;
  return sign | word[0];
}

export function floatOfHalf(halves: Uint16Array): Float32Array {
  table ??= Uint32Array.from({ length: 2 ** 16 }, (_, half) => widened(half));
  const bits = new Uint32Array(halves.length);
  for (let i = 0; i < halves.length; i++) bits[i] = table[halves[i]];
  return new Float32Array(bits.buffer);
}

/** The nearest half to a float, given by its bits. What is finite stays so. */
export function halfOfFloat(bits: number): number {
  const [sign, magnitude] = [(bits >>> 16) & 0x8000, bits & 0x7fffffff];
  if (magnitude >= 0x7f800000) return sign | 0x7c00 | ((magnitude >> 13) & 1023);
  if (magnitude >= 113 << 23) return sign | Math.min(0x7bff, (magnitude - (112 << 23) + 0x1000) >> 13);
  word[0] = magnitude;
  return sign | Math.round(float[0] * 2 ** 24);
}

export const GREY = 0;
export const YUV = 1;
export const RGB = 2;

/** A frame in its source's own planes. */
@unmanaged
export class Picture {
  width: i32 = 0;
  height: i32 = 0;
  model: i32 = 0;
  bits: i32 = 0;
  shiftX: i32 = 0;
  shiftY: i32 = 0;
  chromaWidth: i32 = 0;
  first: usize = 0;
  second: usize = 0;
  third: usize = 0;

  /** Eight samples, widened to 16 bits. */
  samples(plane: usize, index: i32): v128 {
    return this.bits > 8
      ? v128.load(plane + ((index as usize) << 1))
      : v128.load8x8_u(plane + (index as usize));
  }

  setSample(plane: usize, index: i32, value: i32): void {
    if (this.bits > 8) store<u16>(plane + ((index as usize) << 1), value);
    else store<u8>(plane + (index as usize), value);
  }

  chromaIndex(x: i32, y: i32): i32 {
    return (y >> this.shiftY) * this.chromaWidth + (x >> this.shiftX);
  }
}

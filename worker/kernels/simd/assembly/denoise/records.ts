import { clamp } from '../shared/flow';

/** The bytes of a quaternion, of eight, and of a block of 8 × 8. */
export const PIXEL: usize = 16;
export const LINE: usize = 128;
export const BLOCK: usize = 1024;

/**
 * Aligned pictures of one box, the one to be denoised first. A pixel is luma, two lanes of colour, and 1 where a
 * picture does not show it.
 */
@unmanaged
export class NoisyTube {
  width: i32 = 0;
  height: i32 = 0;
  slices: i32 = 0;
  pixels: usize = 0;
  sliceBytes: u32 = 0;

  get stride(): usize {
    return (this.width as usize) * PIXEL;
  }

  get bytes(): usize {
    return (this.height as usize) * this.stride;
  }

  slice(index: i32): usize {
    return this.pixels + (index as usize) * this.sliceBytes;
  }
}

/** The variance of a DCT coefficient is its entry of `spectrum` times that of its block's level. All hold quaternions. */
@unmanaged
export class NoiseTables {
  levelCount: i32 = 0;
  levels: usize = 0;
  /** A block of each: the spectrum, its reciprocal, and weights that sum the squares of noise to its level's entry. */
  spectrum: usize = 0;
  reciprocal: usize = 0;
  weights: usize = 0;
  /** What colour counts for in a tile's matrix, against luma. */
  colourWeight: f32 = 0;

  at(luma: f32): v128 {
    const count = this.levelCount as f32;
    return v128.load(this.levels + (clamp(luma * count, 0, count - 1) as i32) * PIXEL);
  }
}

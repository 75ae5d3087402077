/** Pixels on every side of a level, all unknown, so that a patch near an edge needs no checks. */
export const BORDER = 16;
/** A level's brightest value. Thirteen bits leave room for a patch's sum of squares. */
export const WHITE = 8190;

/** One level of a luma pyramid: 16-bit pixels, whose lowest bit is set where the picture is unknown. */
@unmanaged
export class Level {
  width: i32 = 0;
  height: i32 = 0;
  /** Bytes from one row to the next. */
  stride: i32 = 0;
  origin: usize = 0;

  at(x: i32, y: i32): usize {
    return this.origin + ((y * this.stride + (x << 1)) as usize);
  }

  /** False outside the picture too. */
  knows(x: i32, y: i32): bool {
    return (
      (x as u32) < (this.width as u32) && (y as u32) < (this.height as u32) && !(load<u16>(this.at(x, y)) & 1)
    );
  }
}

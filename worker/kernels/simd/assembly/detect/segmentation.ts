import { floatAt } from '../shared/lanes';
import { FeatureImage } from './features';

/** The network's two bytes for each pixel: the log-odds of damage, and that it is a scratch. They come in squares of 2 × 2. */
@unmanaged
export class Odds {
  origin: usize = 0;
  /** Bytes to the next pixel of a square, and to the next square. */
  across: i32 = 0;
  down: i32 = 0;
  squareAcross: i32 = 0;
  squareDown: i32 = 0;

  at(x: i32, y: i32): usize {
    return (
      this.origin +
      ((x >> 1) * this.squareAcross +
        (x & 1) * this.across +
        (y >> 1) * this.squareDown +
        (y & 1) * this.down)
    );
  }
}

/** As in detect/network/quantised.ts. */
export function logOddsOf(byte: f32): f32 {
  return (byte - 104) / 8;
}

/** The largest byte that stands for no more. */
export function byteOf(logOdds: f32): i32 {
  return floor(logOdds * 8 + 104) as i32;
}

/** Pixels that hang together, as a chain of places. */
@unmanaged
export class Segment {
  first: i32 = 0;
  last: i32 = 0;
  size: i32 = 0;
  /** How many of them touch a segment of the first round. */
  touching: i32 = 0;
}

/** A picture's segments. Its planes have a border of one pixel, and a place is an index in them. */
@unmanaged
export class Segmentation {
  features: FeatureImage = changetype<FeatureImage>(0);
  odds: Odds = changetype<Odds>(0);
  pitch: i32 = 0;
  /** Planes of bytes, and one of the next place in each chain. */
  damage: usize = 0;
  rounds: usize = 0;
  chains: usize = 0;
  /** The few places that can seed anything. */
  suspects: usize = 0;
  suspectCount: i32 = 0;
  segments: usize = 0;
  count: i32 = 0;

  segment(index: i32): Segment {
    return changetype<Segment>(this.segments + ((index as usize) << 4));
  }

  /** The place after one in its chain, or 0 at the end. */
  next(place: i32): i32 {
    return load<i32>(floatAt(this.chains, place));
  }

  byteAt(place: i32): i32 {
    return load<u8>(this.damage + place);
  }

  columnOf(place: i32): i32 {
    return (place % this.pitch) - 1;
  }

  rowOf(place: i32): i32 {
    return place / this.pitch - 1;
  }
}

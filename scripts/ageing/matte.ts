import { grownBox, type Box, type Place, type Size } from '../../common/geometry';
import { clamp } from '../../common/numbers';
import type { Chance } from './chance';
import { blur, createRaster, type Colour, type Raster } from './raster';

const boxBetween = (a: Place, b: Place): Box => ({
  x: Math.min(a.x, b.x),
  y: Math.min(a.y, b.y),
  width: Math.abs(a.x - b.x),
  height: Math.abs(a.y - b.y),
});

/** An opacity over a box, which may overhang the picture. */
export class Matte {
  readonly box: Box;
  private readonly raster: Raster;

  constructor({ x, y, width, height }: Box) {
    this.box = {
      x: Math.floor(x),
      y: Math.floor(y),
      width: Math.ceil(width) + 1,
      height: Math.ceil(height) + 1,
    };
    this.raster = createRaster(this.box, 1);
  }

  static around({ x, y }: Place, radius: number): Matte {
    return new Matte(grownBox({ x, y, width: 0, height: 0 }, radius));
  }

  /** With room to be blurred a little. */
  static ofStroke(from: Place, to: Place, radius: number): Matte {
    return new Matte(grownBox(boxBetween(from, to), radius + 3)).stroke(from, to, radius);
  }

  /** Sets each pixel from its place and its opacity so far. */
  draw(opacityAt: (x: number, y: number, opacity: number) => number, part = this.box): this {
    const { box } = this;
    const { values } = this.raster;
    const right = Math.min(box.x + box.width, part.x + part.width);
    const bottom = Math.min(box.y + box.height, part.y + part.height);
    for (let y = Math.max(box.y, Math.floor(part.y)); y < bottom; y++) {
      for (let x = Math.max(box.x, Math.floor(part.x)); x < right; x++) {
        const at = (y - box.y) * box.width + x - box.x;
        values[at] = opacityAt(x, y, values[at]);
      }
    }
    return this;
  }

  /** A line with round ends; or a disc, if they coincide. */
  stroke(from: Place, to: Place, radius: number, strength = 1): this {
    const [dx, dy] = [to.x - from.x, to.y - from.y];
    return this.draw(
      (x, y, opacity) => {
        const along = clamp(((x - from.x) * dx + (y - from.y) * dy) / (dx * dx + dy * dy + 1e-9), 0, 1);
        const distance = Math.sqrt((x - from.x - along * dx) ** 2 + (y - from.y - along * dy) ** 2);
        return Math.max(opacity, strength * clamp(radius + 0.5 - distance, 0, 1));
      },
      grownBox(boxBetween(from, to), radius + 1.5),
    );
  }

  blurred(across: number, down = across): Matte {
    const copy = new Matte({ ...this.box, width: this.box.width - 1, height: this.box.height - 1 });
    copy.raster.values.set(this.raster.values);
    blur(copy.raster, across, down);
    return copy;
  }

  /** Blends the picture towards a colour. A channel whose colour is NaN is left alone. */
  cover(picture: Raster, colour: Colour | ((x: number, y: number) => ArrayLike<number>), strength = 1): void {
    const { values, width, channels } = picture;
    this.draw(
      (x, y, opacity) => {
        if (Math.abs(opacity) < 0.002) return opacity;
        const own = typeof colour === 'function' ? colour(x, y) : colour;
        for (let channel = 0, at = channels * (y * width + x); channel < channels; channel++, at++) {
          if (!Number.isNaN(own[channel]))
            values[at] += Math.min(1, strength * opacity) * (own[channel] - values[at]);
        }
        return opacity;
      },
      { x: 0, y: 0, width, height: picture.height },
    );
  }
}

export const placeIn = ({ width, height }: Size, chance: Chance): Place => ({
  x: chance.between(0, width),
  y: chance.between(0, height),
});

export const towards = ({ x, y }: Place, angle: number, distance: number): Place => ({
  x: x + distance * Math.cos(angle),
  y: y + distance * Math.sin(angle),
});

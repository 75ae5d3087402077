import type { Box } from '../../common/geometry';
import { lerp } from './noise';

/** Red, green and blue from 0 to 1, as shown. */
export type Colour = readonly [number, number, number];

export const hex = (rgb: number): Colour => [(rgb >> 16) / 255, ((rgb >> 8) & 255) / 255, (rgb & 255) / 255];

export const mix = (a: Colour, b: Colour, share: number): Colour => [
  lerp(a[0], b[0], share),
  lerp(a[1], b[1], share),
  lerp(a[2], b[2], share),
];

/** The colour of a surface under a light. */
export const lit = (surface: Colour, light: Colour): Colour => [
  surface[0] * light[0],
  surface[1] * light[1],
  surface[2] * light[2],
];

/** A sheet of premultiplied RGBA, like one glass of a multiplane camera. A unit of the scene is `scale` pixels. */
export class Layer {
  readonly width: number;
  readonly height: number;
  readonly pixels: Float32Array;

  constructor(
    readonly box: Box,
    readonly scale: number,
  ) {
    this.width = Math.round(box.width * scale);
    this.height = Math.round(box.height * scale);
    this.pixels = new Float32Array(4 * this.width * this.height);
  }

  /** Paints over one pixel. */
  blend(column: number, row: number, colour: Colour, opacity: number): void {
    if (opacity <= 0 || column < 0 || row < 0 || column >= this.width || row >= this.height) return;
    const { pixels } = this;
    const at = 4 * (row * this.width + column);
    for (let channel = 0; channel < 3; channel++) {
      pixels[at + channel] = lerp(pixels[at + channel], colour[channel], opacity);
    }
    pixels[at + 3] = lerp(pixels[at + 3], 1, opacity);
  }

  /** Paints each pixel for which `shader` gives a colour and an opacity. */
  shade(shader: (x: number, y: number) => [Colour, number] | undefined): this {
    for (let row = 0; row < this.height; row++) {
      for (let column = 0; column < this.width; column++) {
        const paint = shader(this.box.x + (column + 0.5) / this.scale, this.box.y + (row + 0.5) / this.scale);
        if (paint) this.blend(column, row, paint[0], paint[1]);
      }
    }
    return this;
  }

  /** Paints a line with round ends. A line that ends where it starts is a dot. */
  stroke(x: number, y: number, toX: number, toY: number, radius: number, colour: Colour, opacity = 1): void {
    const { box, scale } = this;
    const left = (x - box.x) * scale - 0.5;
    const top = (y - box.y) * scale - 0.5;
    const dx = (toX - x) * scale;
    const dy = (toY - y) * scale;
    const reach = radius * scale + 0.5;
    for (let row = Math.ceil(top + Math.min(0, dy) - reach); row < top + Math.max(0, dy) + reach; row++) {
      for (let at = Math.ceil(left + Math.min(0, dx) - reach); at < left + Math.max(0, dx) + reach; at++) {
        const along = ((at - left) * dx + (row - top) * dy) / (dx * dx + dy * dy || 1);
        const nearest = Math.min(1, Math.max(0, along));
        const distance = Math.sqrt((at - left - nearest * dx) ** 2 + (row - top - nearest * dy) ** 2);
        this.blend(at, row, colour, opacity * Math.min(1, reach - distance));
      }
    }
  }

  /** Lays `other` over this layer, moved by a distance that need not be whole pixels. */
  place(other: Layer, dx: number, dy: number): void {
    const left = (other.box.x + dx - this.box.x) * this.scale;
    const top = (other.box.y + dy - this.box.y) * this.scale;
    const end = Math.min(this.height, Math.ceil(top) + other.height - 1);
    for (let row = Math.max(0, Math.ceil(top)); row < end; row++)
      this.placeRow(row, other, left, row - top, 1);
  }

  /** Lays the line `line` pixels down `other` over one row, starting `left` pixels in. */
  placeRow(row: number, other: Layer, left: number, line: number, opacity: number): void {
    if (line < 0 || line >= other.height - 1) return;
    const target = this.pixels;
    const source = other.pixels;
    const start = Math.ceil(left);
    const across = start - left;
    const down = line % 1;
    const a = opacity * (1 - across) * (1 - down);
    const b = opacity * across * (1 - down);
    const c = opacity * (1 - across) * down;
    const d = opacity * across * down;
    const end = Math.min(this.width, start + other.width - 1);
    for (let column = Math.max(0, start); column < end; column++) {
      const upper = 4 * (Math.floor(line) * other.width + column - start);
      const lower = upper + 4 * other.width;
      const cover =
        a * source[upper + 3] + b * source[upper + 7] + c * source[lower + 3] + d * source[lower + 7];
      if (cover === 0) continue;
      const at = 4 * (row * this.width + column);
      for (let i = 0; i < 4; i++) {
        const paint =
          a * source[upper + i] +
          b * source[upper + 4 + i] +
          c * source[lower + i] +
          d * source[lower + 4 + i];
        target[at + i] = target[at + i] * (1 - cover) + paint;
      }
    }
  }
}

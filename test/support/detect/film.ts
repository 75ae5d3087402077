import type { PixelLayout } from '../../../common/clip';
import { heldFootage } from '../../../scripts/ageing/footage';
import type { Footage } from '../../../worker/picture/footage';
import { frameBytes, planesOf, samplesOf } from '../../../worker/picture/frame';

export const SIZE = { width: 240, height: 160 };
const { width, height } = SIZE;

/** Brightness from 0 to 255 at a place and time. */
export type Scene = (x: number, y: number, time: number) => number;

function hash(x: number, y: number, seed: number) {
  let h = Math.imul(x, 0x27d4eb2d) ^ Math.imul(y, 0x165667b1) ^ Math.imul(seed + 1, 0x9e3779b1);
  h = Math.imul(h ^ (h >>> 15), 0x85ebca6b);
  h = Math.imul(h ^ (h >>> 13), 0xc2b2ae35);
  return ((h ^ (h >>> 16)) >>> 0) / 2 ** 32;
}

export function randomFrom(seed: number) {
  let count = 0;
  return (low: number, high: number) => low + (high - low) * hash(count++, 0, seed);
}

function mottle(x: number, y: number, seed: number) {
  const column = Math.floor(x);
  const row = Math.floor(y);
  const along = (j: number) =>
    hash(column, j, seed) * (1 - x + column) + hash(column + 1, j, seed) * (x - column);
  return along(row) * (1 - y + row) + along(row + 1) * (y - row) - 0.5;
}

/** Ground with detail at three scales, which moves by (vx, vy) a frame. */
export function ground({ vx = 1.6, vy = 0.4, seed = 0 } = {}): Scene {
  return (x, y, time) => {
    const u = x - vx * time;
    const v = y - vy * time;
    return (
      120 +
      80 * mottle(u / 29, v / 29, seed) +
      45 * mottle(u / 11, v / 11, seed + 1) +
      22 * mottle(u / 4, v / 4, seed + 2)
    );
  };
}

export const cutAt =
  (frame: number, first: Scene, second: Scene): Scene =>
  (x, y, time) =>
    (time < frame ? first : second)(x, y, time);

/** A soft-edged mark: a line with round ends, or a disc. */
export interface Mark {
  x: number;
  y: number;
  toX?: number;
  toY?: number;
  radius: number;
  level: number;
  opacity?: number;
}

const LAYOUT: PixelLayout = {
  ...SIZE,
  model: 'yuv',
  bits: 8,
  chromaShiftX: 1,
  chromaShiftY: 1,
  alpha: false,
  matrix: 'bt709',
  fullRange: true,
  scan: 'progressive',
};

/** Grainy, flickering footage, on which things and dirt can be laid. */
export class Film {
  readonly frames: Float32Array[];
  /** 2 where dirt shows clearly, 1 on its faint edge. */
  readonly dirt: Uint8Array[];

  constructor(
    scene: Scene,
    readonly length = 12,
  ) {
    this.frames = Array.from({ length }, (_, time) =>
      new Float32Array(width * height).map((_, i) => scene(i % width, Math.floor(i / width), time)),
    );
    this.dirt = this.frames.map(() => new Uint8Array(width * height));
  }

  /** Adds a part of the picture to every frame. */
  show(marksAt: (frame: number) => Mark[]) {
    this.frames.forEach((_, frame) => marksAt(frame).forEach((mark) => this.lay(frame, mark)));
    return this;
  }

  soil(marksAt: (frame: number) => Mark[]) {
    this.dirt.forEach((dirt, frame) => marksAt(frame).forEach((mark) => this.lay(frame, mark, dirt)));
    return this;
  }

  /** Translucent specks and a hair on every frame, bright and dark. */
  dust(seed = 1) {
    const random = randomFrom(seed);
    return this.soil(() =>
      [0, 1, 2, 3].map((i) => {
        const [x, y] = [random(10, width - 10), random(10, height - 10)];
        const [length, angle] = [i === 0 ? random(12, 25) : random(0, 4), random(0, 7)];
        const radius = i === 0 ? 0.9 : random(1.5, 5);
        const level = random(0, 1) < 0.5 ? 10 : 245;
        return {
          x,
          y,
          toX: x + length * Math.cos(angle),
          toY: y + length * Math.sin(angle),
          radius,
          level,
          opacity: random(0.45, 0.85),
        };
      }),
    );
  }

  /** `order` lists the frame that each frame of the footage shows, so that some can be repeated. */
  footage(format: Partial<PixelLayout> = {}, order = this.frames.map((_, i) => i)): Footage {
    const layout = { ...LAYOUT, ...format };
    return heldFootage(
      layout,
      order.map((index) => this.expose(index, layout)),
    );
  }

  /** Interlaced by 3:2 pulldown, in as many frames. */
  telecined(): Footage {
    const layout = { ...LAYOUT, model: 'grey', chromaShiftX: 0, chromaShiftY: 0, scan: 'top-first' };
    const frames = this.frames.map((_, frame) => {
      const fields = [0, 1].map((parity) =>
        this.expose(Math.floor((4 * frame + 2 * parity + 1) / 5), layout),
      );
      return fields[0].map((_, at) => fields[Math.floor(at / width) % 2][at]);
    });
    return heldFootage(layout, frames);
  }

  private expose(index: number, layout: PixelLayout) {
    const frame = new Uint8Array(frameBytes(layout));
    const gain = 0.9 + 0.2 * hash(index, 0, 77);
    const exposed = this.frames[index].map((value, i) => {
      const grain = 7 * (hash(i, index, 78) + hash(i, index, 79) - 1);
      return Math.min(255, Math.max(0, gain * value + grain)) * 2 ** (layout.bits - 8);
    });
    for (const plane of planesOf(layout).slice(0, layout.model === 'rgb' ? 3 : 1))
      samplesOf(frame, layout, plane).set(exposed);
    return frame;
  }

  private lay(
    frame: number,
    { x, y, toX = x, toY = y, radius, level, opacity = 1 }: Mark,
    dirt?: Uint8Array,
  ) {
    const pixels = this.frames[frame];
    const [dx, dy, reach] = [toX - x, toY - y, radius + 1];
    for (
      let row = Math.max(0, Math.floor(Math.min(y, toY) - reach));
      row < Math.min(height, Math.max(y, toY) + reach);
      row++
    ) {
      for (
        let column = Math.max(0, Math.floor(Math.min(x, toX) - reach));
        column < Math.min(width, Math.max(x, toX) + reach);
        column++
      ) {
        const along = Math.min(
          1,
          Math.max(0, ((column - x) * dx + (row - y) * dy) / (dx * dx + dy * dy || 1)),
        );
        const cover = Math.min(
          1,
          0.5 + (radius - Math.hypot(column - x - along * dx, row - y - along * dy)) / 1.5,
        );
        if (cover <= 0) continue;
        const at = row * width + column;
        pixels[at] += cover * opacity * (level - pixels[at]);
        if (dirt) dirt[at] = Math.max(dirt[at], cover > 0.4 ? 2 : 1);
      }
    }
  }
}

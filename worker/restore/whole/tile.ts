import type { PixelLayout } from '../../../common/clip';
import type { FrameRange } from '../../../common/frames';
import { countPixels, forEachSpan, paintRuns, type Runs } from '../../../common/masks/runs';
import type { Heap } from '../../kernels/simd/heap';
import type { Allocate } from '../../kernels/tensor';
import { readChannels, writeChannels } from '../../picture/channels';
import { bytesPerSample, frameBytes, planesOf, type Frame } from '../../picture/frame';
import { widenToChroma } from '../../picture/subsampling';
import type { Planes } from '../../solver/problem';
import type { HeldFrame } from '../reel';
import { sectionsOf, type Section } from './grid';

/** Pictures up to this size are solved whole. It bounds memory, and the cubic cost of the SVD. */
const LONGEST_SIDE = 256;
const MARGIN = 16;
/** Tiles start on whole chroma samples. */
const UNIT = 4;

const lengthOf = ({ from, to }: FrameRange): number => to - from;

/** A part of the picture, which it treats as a small picture of its own. */
export class Tile {
  private readonly layout: PixelLayout;

  constructor(
    private readonly picture: PixelLayout,
    private readonly rows: Section,
    private readonly columns: Section,
  ) {
    this.layout = { ...picture, width: lengthOf(columns.whole), height: lengthOf(rows.whole) };
  }

  static covering(picture: PixelLayout): Tile[] {
    const [rows, columns] = [picture.height, picture.width].map((side) =>
      sectionsOf(side, LONGEST_SIDE, MARGIN, UNIT),
    );
    return rows.flatMap((row) => columns.map((column) => new Tile(picture, row, column)));
  }

  /** The damaged pixels that this tile is to repair. */
  countDamage(frames: HeldFrame[]): number {
    return frames.reduce((count, { damage }) => count + countPixels(this.crop(damage, 'core')), 0);
  }

  read(heap: Heap, allocate: Allocate, frames: HeldFrame[]): Planes {
    const { layout } = this;
    const pixels = layout.width * layout.height;
    const [values, observed] = [allocate(12 * pixels * frames.length), allocate(pixels * frames.length)];
    frames.forEach((frame, slice) => {
      readChannels(this.cut(frame.pixels), layout, heap.floats(values + 12 * pixels * slice, 3 * pixels));
      const untrusted = widenToChroma(this.crop(frame.damage, 'whole'), layout);
      paintRuns(heap.bytes(observed + pixels * slice, pixels).fill(1), untrusted, 0);
    });
    return { rows: layout.height, columns: layout.width, slices: frames.length, values, observed };
  }

  /** Writes one slice of the result over the damage in the tile's core. */
  write(heap: Heap, { values, rows, columns }: Planes, slice: number, frame: Frame, damage: Runs): void {
    const part = this.cut(frame);
    const channels = heap.floats(values + 12 * rows * columns * slice, 3 * rows * columns);
    writeChannels(part, this.layout, this.crop(damage, 'core'), channels);
    this.forEachRow((inFrame, inTile, bytes) => frame.set(part.subarray(inTile, inTile + bytes), inFrame));
  }

  private cut(frame: Frame): Frame {
    const part = new Uint8Array(frameBytes(this.layout));
    this.forEachRow((inFrame, inTile, bytes) => part.set(frame.subarray(inFrame, inFrame + bytes), inTile));
    return part;
  }

  private forEachRow(visit: (inFrame: number, inTile: number, bytes: number) => void): void {
    const [planes, sample] = [planesOf(this.picture), bytesPerSample(this.picture)];
    planesOf(this.layout).forEach(({ offset, width, height, shiftX, shiftY }, index) => {
      const [top, left] = [this.rows.whole.from >> shiftY, this.columns.whole.from >> shiftX];
      for (let row = 0; row < height; row++) {
        const inFrame = planes[index].offset + ((top + row) * planes[index].width + left) * sample;
        visit(inFrame, offset + row * width * sample, width * sample);
      }
    });
  }

  /** The runs within a region, in the tile's coordinates. */
  private crop(damage: Runs, region: keyof Section): Runs {
    const { layout, picture } = this;
    if (layout.width === picture.width && layout.height === picture.height) return damage;
    const [rows, columns] = [this.rows[region], this.columns[region]];
    const runs: number[] = [];
    forEachSpan(damage, picture.width, (y, x, length) => {
      const [left, right] = [Math.max(x, columns.from), Math.min(x + length, columns.to)];
      if (y < rows.from || y >= rows.to || left >= right) return;
      const start = (y - this.rows.whole.from) * layout.width + left - this.columns.whole.from;
      const last = runs.length - 2;
      if (last >= 0 && runs[last] + runs[last + 1] === start) runs[last + 1] += right - left;
      else runs.push(start, right - left);
    });
    return Uint32Array.from(runs);
  }
}

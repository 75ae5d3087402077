import type { PixelLayout } from '../../common/clip';
import { grownBox, type Box } from '../../common/geometry';
import { boundsOf } from '../../common/masks/bounds';
import type { Runs } from '../../common/masks/runs';
import { Heap } from '../kernels/simd/heap';
import { readChannels, writeChannels } from '../picture/channels';
import { alignedBox, cutOut, layoutOfBox, pasteIn } from '../picture/cut-out';
import type { Frame } from '../picture/frame';
import { bitmapOfRuns, runsOfBitmap, type Bitmap } from '../picture/raster';

/** A crop's three channels, as in picture/channels, and its brightness. */
export interface Crop {
  channels: Float32Array[];
  luma: Float32Array;
}

const SURROUND = 12;

/** A region with the picture around it, which shows how the picture looks and moves where there is no overlay. */
export class Cropper {
  readonly box: Box;
  readonly inside: Bitmap;
  /** Pixels that stand for one of a small picture: edges and outlines grow with the picture's size. */
  readonly unit: number;
  /** The layout of the box, as a picture of its own. */
  readonly layout: PixelLayout;

  constructor(
    /** For the kernels that work on its crops. */
    readonly heap: Heap,
    private readonly whole: PixelLayout,
    region: Runs,
  ) {
    this.unit = Math.max(1, Math.min(whole.width, whole.height) / 360);
    const around = grownBox(
      boundsOf(region, whole.width) ?? { ...whole, x: 0, y: 0 },
      Math.round(SURROUND * this.unit),
    );
    this.box = alignedBox(around, whole);
    this.layout = layoutOfBox(whole, this.box);
    this.inside = bitmapOfRuns(region, this.box, whole.width);
  }

  read(frame: Frame): Crop {
    const area = this.inside.length;
    const all = new Float32Array(3 * area);
    readChannels(cutOut(frame, this.whole, this.box), this.layout, all);
    return this.cropOf([0, 1, 2].map((channel) => all.subarray(channel * area, (channel + 1) * area)));
  }

  cropOf(channels: Float32Array[]): Crop {
    const [red, green, blue] = channels;
    const isRgb = this.layout.model === 'rgb';
    return { channels, luma: isRgb ? red.map((value, at) => (value + green[at] + blue[at]) / 3) : red };
  }

  /** Writes the samples that cover `pixels`, which are those of the whole picture. */
  write(frame: Frame, { channels }: Crop, pixels: Runs): void {
    const all = new Float32Array(3 * this.inside.length);
    channels.forEach((values, channel) => all.set(values, channel * values.length));
    const cut = cutOut(frame, this.whole, this.box);
    const { box } = this;
    const within = runsOfBitmap(
      bitmapOfRuns(pixels, box, this.whole.width),
      { ...box, x: 0, y: 0 },
      box.width,
    );
    writeChannels(cut, this.layout, within, all);
    pasteIn(frame, this.whole, box, cut);
  }

  /** The pixels of a bitmap of the box, as runs of the whole picture. */
  runsOf(bitmap: Bitmap): Runs {
    return runsOfBitmap(bitmap, this.box, this.whole.width);
  }
}

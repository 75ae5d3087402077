import type { PixelLayout } from '../../common/clip';
import type { Box } from '../../common/geometry';
import type { Picture } from '../../common/pictures';
import { advanced, type Address } from '../kernels/simd/address';
import { Heap } from '../kernels/simd/heap';
import { kernelModule } from '../kernels/simd/modules';
import { bytesPerSample, planesOf, type Frame } from '../picture/frame';
import { rgbMatrix, toneMapFor, type ToneMap } from './colour';

const loadKernels = kernelModule('display');
let sharedHeap: Heap | undefined;

/** Turns frames of one layout into pixels for the screen. Alpha is ignored, so that all damage shows. */
export class Display {
  private readonly heap = (sharedHeap ??= new Heap());
  private readonly kernels = loadKernels(this.heap);
  private readonly matrix: number[];
  private readonly toneMap: ToneMap | undefined;
  private spare: Uint8Array | undefined;

  constructor(
    private readonly layout: PixelLayout,
    transfer?: string,
  ) {
    this.matrix = rgbMatrix(layout);
    this.toneMap = toneMapFor(transfer);
  }

  /**
   * The whole frame, with its width and height divided by `shrink` and rounded up.
   * Fresh memory costs more than the conversion, so the pixels are lent: send or copy them in this turn of the event loop.
   */
  picture(frame: Frame, shrink = 1): Picture {
    const whole = { x: 0, y: 0, width: this.layout.width, height: this.layout.height };
    return this.heap.scope(() => {
      const { width, height, rgba } = this.render(this.copyIn(frame), whole, shrink);
      const lent = this.spare?.length === rgba.length ? this.spare : new Uint8Array(rgba.length);
      lent.set(rgba);
      this.spare = undefined;
      setImmediate(() => (this.spare = lent));
      return { width, height, rgba: lent };
    });
  }

  /** Parts of a frame. Each box starts on a whole chroma sample. */
  pieces(frame: Frame, boxes: Box[]): (Box & Picture)[] {
    if (boxes.length === 0) return [];
    return this.heap.scope(() => {
      const planes = this.copyIn(frame);
      return boxes.map((box) => ({
        ...box,
        rgba: this.heap.scope(() => this.render(planes, box, 1).rgba.slice()),
      }));
    });
  }

  /** The pixels lie in the heap, and last as long as the scope. */
  private render(frame: Address, box: Box, shrink: number): Picture {
    const { heap, kernels } = this;
    const [width, height] = [Math.ceil(box.width / shrink), Math.ceil(box.height / shrink)];
    const convertRow = this.rowConverter(frame, box);
    const [rgba, band] = [heap.temporary(4 * width * height), heap.temporary(4 * box.width * shrink)];
    for (let y = 0; y < height; y++) {
      const row = advanced(rgba, 4 * width * y);
      const rows = Math.min(shrink, box.height - y * shrink);
      for (let i = 0; i < rows; i++)
        convertRow(box.y + y * shrink + i, shrink > 1 ? advanced(band, 4 * box.width * i) : row);
      if (shrink > 1) kernels.shrinkRows(band, box.width, rows, shrink, row);
    }
    if (this.toneMap) {
      const { light, gamut, levels } = this.toneMap;
      kernels.regrade(
        rgba,
        width * height,
        this.floatsIn(light),
        this.floatsIn(gamut),
        this.copyIn(levels),
        levels.length - 1,
      );
    }
    return { width, height, rgba: heap.bytes(rgba, 4 * width * height) };
  }

  private rowConverter(frame: Address, box: Box): (y: number, rgba: Address) => void {
    const { layout, kernels } = this;
    const planes = planesOf(layout);
    const [first, second, third] = layout.model === 'grey' ? [planes[0], planes[0], planes[0]] : planes;
    const sampleBytes = bytesPerSample(layout);
    const matrix = this.floatsIn(this.matrix);
    const start = ({ offset, width, height, shiftX, shiftY }: typeof first, y: number): Address => {
      // Each field of an interlaced frame has chroma rows of its own.
      const row = layout.scan === 'progressive' ? y >> shiftY : 2 * (y >> (shiftY + 1)) + (y & 1);
      return advanced(frame, offset + sampleBytes * (Math.min(row, height - 1) * width + (box.x >> shiftX)));
    };
    return (y, rgba) =>
      kernels.rowToRgba(
        start(first, y),
        start(second, y),
        start(third, y),
        sampleBytes,
        second.shiftX,
        box.width,
        matrix,
        rgba,
      );
  }

  private copyIn(bytes: ArrayLike<number>): Address {
    const address = this.heap.temporary(bytes.length);
    this.heap.bytes(address, bytes.length).set(bytes);
    return address;
  }

  private floatsIn(values: number[]): Address {
    return this.copyIn(new Uint8Array(Float32Array.from(values).buffer));
  }
}

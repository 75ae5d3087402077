import type { Device, Extent } from '../../kernels/gpu/device';
import { GpuKernels } from '../../kernels/gpu/gpu-kernels';
import { Mirror } from '../../kernels/gpu/mirror';
import type { ProgramName } from '../../kernels/gpu/programs';
import { reserveTensor } from '../../kernels/tensor';
import { pixelsOf, type Image } from '../../picture/image';
import type { ThreadPool } from '../../threads/pool';
import type { Filtering } from './filter';
import { COLOUR_WEIGHT, noiseEdges, TILE } from './tables';
import type { Tube } from './tube';

// filter.ts on gpu.js. The tube goes to the device once, and one image comes back. Between the two, only each tile's
// small Gram matrix crosses, for its eigenvectors.

/** As in assembly/denoise. */
const THRESHOLD = 7.3;
const [FROM_PILOT, FROM_NOISY] = [1.05, 2.1];

const DCT = Float32Array.from({ length: 64 }, (_, at) =>
  at < 8 ? Math.SQRT1_2 / 2 : Math.cos((Math.PI * (at >> 3) * ((at & 7) + 0.5)) / 8) / 2,
);

/** Arrays are named by what they hold, so each replaces the last of its kind. */
class DeviceFilter {
  private readonly width: number;
  private readonly height: number;
  /** The number of blocks each way. */
  private readonly across: number;
  private readonly down: number;
  private readonly pixels: string;
  private readonly noise: string;
  private readonly basis: string;

  constructor(
    private readonly pool: ThreadPool,
    private readonly mirror: Mirror,
    private readonly tube: Tube,
    private readonly filtering: Filtering,
  ) {
    const { images } = tube;
    const { tables, effort } = filtering;
    const { width, height } = images[0];
    [this.width, this.height] = [width, height];
    [this.across, this.down] = [width, height].map((side) => (side - 8) / effort.step + 1);
    const pixels = new Float32Array(4 * width * height * images.length);
    images.forEach((image, slice) => pixels.set(pixelsOf(pool.heap, image), 4 * width * height * slice));
    const noise = new Float32Array(3 * 256);
    [tables.levels, tables.spectrum, tables.weights].forEach((table, row) => noise.set(table, 256 * row));
    this.pixels = mirror.upload(mirror.nameOf('tube'), [4 * width, height, images.length], pixels);
    this.noise = mirror.upload(mirror.nameOf('noise'), [256, 3, 1], noise);
    this.basis = mirror.upload(mirror.nameOf('basis'), [8, 8, 1], DCT);
  }

  async run(): Promise<string> {
    const { method, effort } = this.filtering;
    const slices = this.tube.images.map((_, slice) => this.transform(`slice ${slice}`, this.pixels, slice));
    if (method === 'guess')
      return this.restore(
        this.compute('kept', this.blocks(2), 'averageBlocks', this.merge(slices, slices[0], FROM_NOISY)),
      );
    let estimate = await this.pilot();
    for (let pass = 0; pass < effort.passes; pass++) {
      const pilot = this.transform('pilot', estimate);
      const sums = this.merge(slices, pilot, FROM_PILOT);
      estimate = this.restore(this.compute('kept', this.blocks(2), 'wienerBlocks', sums, pilot, this.noise));
    }
    return estimate;
  }

  private async pilot(): Promise<string> {
    const { mirror, pixels, noise, tube } = this;
    const [slices, across, down] = [tube.images.length, this.width / TILE, this.height / TILE];
    const image: Extent = [4 * this.width, this.height, 1];
    const mean = this.compute('mean', image, 'tubeMean', pixels, slices);
    const units = this.compute('units', [4 * across, down, 1], 'tileUnits', mean, noise, COLOUR_WEIGHT);

    // The tensor is never in the heap: its address only names it.
    const matrices = reserveTensor(
      () => tube.address,
      { rows: slices, columns: TILE ** 2, parts: 4 },
      across * down,
    );
    const tiles = mirror.nameOf(matrices.address);
    mirror.compute(tiles, [4 * TILE ** 2, slices, across * down], 'splitTiles', pixels, mean, units, across);
    const tau = Math.hypot(...noiseEdges(this.filtering.tables, slices));
    await new GpuKernels(this.pool, mirror).shrink([matrices], [tau], ['garrote']);

    const kept = this.compute(
      'kept',
      this.blocks(2),
      'thresholdBlocks',
      this.transform('pilot', mean),
      noise,
      THRESHOLD / slices,
    );
    return this.compute('mean', image, 'addTiles', this.restore(kept), tiles, units, across);
  }

  private merge([own, ...others]: string[], pilot: string, expected: number): string {
    const { noise } = this;
    return others.reduce(
      (sums, blocks) => {
        const mismatch = this.compute(
          'mismatch',
          [4 * this.across, this.down, 1],
          'blockMismatch',
          blocks,
          pilot,
          noise,
          expected,
        );
        return this.compute(
          'sums',
          this.blocks(2),
          'mergeBlocks',
          sums,
          blocks,
          pilot,
          mismatch,
          noise,
          expected,
        );
      },
      this.compute('sums', this.blocks(2), 'startMerge', own),
    );
  }

  private transform(label: string, image: string, slice = 0): string {
    const { step } = this.filtering.effort;
    const rows = this.compute(
      'rows',
      [32 * this.across, this.height, 1],
      'transformRows',
      image,
      slice,
      this.basis,
      step,
    );
    return this.compute(label, this.blocks(1), 'transformColumns', rows, this.basis, step);
  }

  private restore(blocks: string): string {
    const { across, down, height, basis } = this;
    const { step } = this.filtering.effort;
    const weights = this.compute('weights', [4 * across, down, 1], 'blockWeights', blocks);
    const rows = this.compute(
      'rows',
      [32 * across, height, 2],
      'restoreColumns',
      blocks,
      weights,
      basis,
      step,
      down,
    );
    return this.compute('estimate', [4 * this.width, height, 1], 'restoreRows', rows, basis, step, across);
  }

  private blocks(numbers: number): Extent {
    return [32 * this.across, 8 * this.down, numbers];
  }

  private compute(
    label: string,
    extent: Extent,
    program: ProgramName,
    ...inputs: (string | number)[]
  ): string {
    return this.mirror.compute(this.mirror.nameOf(label), extent, program, ...inputs);
  }
}

/** Sets `result` to the tube's first picture without its noise. */
export async function filterTubeOn(
  device: Device,
  pool: ThreadPool,
  tube: Tube,
  filtering: Filtering,
  result: Image,
): Promise<void> {
  const mirror = new Mirror(pool.heap, device);
  try {
    const pixels = await mirror.read(await new DeviceFilter(pool, mirror, tube, filtering).run());
    // A GPU that is out of memory may give zeros and no error. Denoising keeps the mean.
    const noisy = pixelsOf(pool.heap, tube.images[0]);
    let drift = 0;
    for (let at = 0; at < pixels.length; at += 4) drift += pixels[at] - noisy[at];
    if (Math.abs(drift) > 0.01 * pixels.length) throw new Error("It changed the picture's brightness.");
    pixelsOf(pool.heap, result).set(pixels);
  } finally {
    // A device that has hung must not be waited for again.
    mirror.release().catch(() => undefined);
  }
}

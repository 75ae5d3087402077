import { reportOf } from '../../../common/failure';
import type { SolverReport } from '../../../common/reports';
import type { RestoreSettings } from '../../../common/settings';
import type { Device } from '../../kernels/gpu/device';
import { withBlocks } from '../../kernels/simd/blocks';
import { createImage, imageBytes } from '../../picture/image';
import { forgetDevice, sharedDevice } from '../../solver/backends';
import { SIMD_BACKEND } from '../../solver/simd-completer';
import { Budget } from '../../threads/budget';
import type { ThreadPool } from '../../threads/pool';
import { isByChannel } from './filter';
import { filterTubeOn } from './gpu-filter';
import { alignRegion, denoiseRegion, slicesOf, storeRegion, type RegionOrder } from './region';
import { createTube, tubeBytes } from './tube';

/** Tubes on their way through the device. It holds up to sixteen times as much for them. */
const DEVICE_BYTES = 20e6;

/** Denoises regions on SIMD, or on gpu.js if that is asked for. Once the device has failed, SIMD does the rest. */
export class RegionDenoiser {
  /** What ran, if gpu.js was asked for. */
  report: SolverReport | undefined;
  private readonly room = new Budget(DEVICE_BYTES);
  private device: Promise<Device> | undefined;

  constructor(
    private readonly pool: ThreadPool,
    private readonly settings: RestoreSettings,
    private readonly open = sharedDevice,
  ) {}

  async denoise(order: RegionOrder, signal: AbortSignal): Promise<void> {
    const { pool, settings } = this;
    const bytes = tubeBytes(order.box, slicesOf(order.neighbours));
    if (settings.backend === 'gpu') {
      if (isByChannel(settings.method)) this.fallBack('The baselines run on SIMD alone.');
      if (await this.room.run(bytes, () => this.tryDevice(order, signal))) return;
    }
    await pool.scratch.run(3 * bytes, async () => {
      signal.throwIfAborted();
      await pool.run(denoiseRegion, order);
    });
  }

  private fallBack(fallback: string): void {
    if (!this.report?.fallback) this.report = { backend: SIMD_BACKEND, convergence: [], fallback };
  }

  private async tryDevice(order: RegionOrder, signal: AbortSignal): Promise<boolean> {
    signal.throwIfAborted();
    if (this.report?.fallback) return false;
    const { pool } = this;
    const { box, neighbours, filtering } = order;
    return withBlocks(pool.heap, async (allocate) => {
      const tube = createTube(
        pool.heap,
        box,
        slicesOf(neighbours),
        allocate(tubeBytes(box, slicesOf(neighbours))),
      );
      const clean = createImage(pool.heap, box, allocate(imageBytes(box)));
      await pool.run(alignRegion, { order, tube });
      try {
        const device = await (this.device ??= this.open());
        await filterTubeOn(device, pool, tube, filtering, clean);
        this.report ??= { backend: `gpu.js (${device.info.mode})`, convergence: [] };
      } catch (error) {
        signal.throwIfAborted();
        forgetDevice();
        this.fallBack(`gpu.js could not denoise: ${reportOf(error).message}`);
        return false;
      }
      await pool.run(storeRegion, { order, tube, clean });
      return true;
    });
  }
}

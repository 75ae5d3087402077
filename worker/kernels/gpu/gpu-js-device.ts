import { GPU, Input, type GPUFunction, type IKernelRunShortcut, type KernelVariable } from 'gpu.js';
import type { Device, DeviceInfo, GpuMode, Step, Work } from './device';
import { HELPERS, PROGRAMS, type ProgramName } from './programs';

/** What a kernel leaves on a GPU. In webasm mode it leaves plain rows instead. */
interface Resident {
  toArray(): Float32Array[][] | Promise<Float32Array[][]>;
  delete(): void;
}
type Stored = Resident | Float32Array[][];

interface Adapter {
  isFallbackAdapter?: boolean;
  info?: { vendor: string; architecture: string; isFallbackAdapter?: boolean };
}

const SOFTWARE = /swiftshader|llvmpipe|lavapipe|softpipe|software|basic render/i;
/** No loop of a program is longer than four floats for each pixel of a row. */
const LONGEST_LOOP = 4 * 8192;

async function describe(gpu: GPU, mode: GpuMode): Promise<DeviceInfo> {
  if (mode === 'webasm') return { mode, name: 'the processor', software: true };
  if (mode === 'webgl2') {
    const gl = gpu.context as WebGL2RenderingContext;
    const name = String(
      gl.getParameter(gl.getExtension('WEBGL_debug_renderer_info')?.UNMASKED_RENDERER_WEBGL ?? gl.RENDERER),
    );
    return { mode, name, software: SOFTWARE.test(name) };
  }
  const adapter = await (
    navigator as unknown as { gpu: { requestAdapter(): Promise<Adapter> } }
  ).gpu.requestAdapter();
  const name = adapter.info ? `${adapter.info.vendor} ${adapter.info.architecture}` : 'an unnamed adapter';
  return {
    mode,
    name,
    software: Boolean(adapter.isFallbackAdapter ?? adapter.info?.isFallbackAdapter) || SOFTWARE.test(name),
  };
}

function flatten(slices: Float32Array[][]): Float32Array {
  const rows = slices.flat();
  const values = new Float32Array(rows.length * rows[0].length);
  rows.forEach((row, index) => values.set(row, index * row.length));
  return values;
}

class Runner {
  private readonly kernels = new Map<ProgramName, IKernelRunShortcut>();
  private readonly arrays = new Map<string, Stored>();
  /** Kernels are resized for each step, so one piece of work must end before the next starts. */
  private latest: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly gpu: GPU,
    private readonly mode: GpuMode,
  ) {}

  run(work: Work): Promise<Float32Array[]> {
    const done = this.latest.then(() => this.perform(work));
    this.latest = done.catch(() => undefined);
    return done;
  }

  private async perform({ steps, read, release }: Work): Promise<Float32Array[]> {
    for (const step of steps) {
      const result = await this.compute(step);
      this.release(step.output);
      this.arrays.set(step.output, result);
    }
    const results: Float32Array[] = [];
    for (const name of read) {
      const array = this.arrayOf(name);
      results.push(flatten(Array.isArray(array) ? array : await array.toArray()));
    }
    for (const name of release) this.release(name);
    // WebGL goes on answering, with zeros, after it has lost the GPU.
    if (this.mode === 'webgl2' && (this.gpu.context as WebGL2RenderingContext).isContextLost()) {
      throw new Error('The GPU was lost.');
    }
    return results;
  }

  private async compute(step: Step): Promise<Stored> {
    const isUpload = 'values' in step;
    const name = isUpload ? 'upload' : step.program;
    const inputs = isUpload
      ? [new Input(step.values as unknown as number[], step.extent)]
      : step.inputs.map((value) => (typeof value === 'string' ? this.arrayOf(value) : value));
    const kernel = this.kernels.get(name) ?? this.compile(name);
    kernel.setOutput(step.extent);
    const result = (await kernel(...(inputs as KernelVariable[]))) as unknown as Stored;
    // gpu.js falls back to plain JavaScript, with only a warning, where it cannot compile.
    const { fallbackReason } = kernel.kernel as { fallbackReason?: string };
    if (fallbackReason)
      throw new Error(`gpu.js cannot run "${name}" in ${this.mode} mode: ${fallbackReason}`);
    return result;
  }

  private compile(name: ProgramName): IKernelRunShortcut {
    const kernel = this.gpu.createKernel(String(PROGRAMS[name]), {
      pipeline: true,
      immutable: true,
      dynamicOutput: true,
      dynamicArguments: true,
      precision: 'single',
      tactic: 'precision',
    });
    kernel.setLoopMaxIterations(LONGEST_LOOP);
    this.kernels.set(name, kernel);
    return kernel;
  }

  private arrayOf(name: string): Stored {
    const array = this.arrays.get(name);
    if (!array) throw new Error(`The device holds no array "${name}".`);
    return array;
  }

  private release(name: string): void {
    const array = this.arrays.get(name);
    if (array && !Array.isArray(array)) array.delete();
    this.arrays.delete(name);
  }
}

async function openMode(mode: GpuMode): Promise<Device> {
  const gpu = new GPU({ mode });
  for (const helper of HELPERS) gpu.addFunction(helper as GPUFunction);
  const runner = new Runner(gpu, mode);
  const steps: Step[] = [{ output: 'probe', extent: [1, 1, 1], values: Float32Array.of(0.1) }];
  const [[echo]] = await runner.run({ steps, read: ['probe'], release: ['probe'] });
  if (echo !== Math.fround(0.1)) throw new Error('It does not keep single precision.');
  return { info: await describe(gpu, mode), run: (work) => runner.run(work) };
}

/** Starts gpu.js, here, in the first of the modes that works. */
export async function openGpuJs(modes: readonly GpuMode[]): Promise<Device> {
  const reasons: string[] = [];
  for (const mode of modes) {
    try {
      return await openMode(mode);
    } catch (error) {
      reasons.push(`${mode}: ${error instanceof Error ? error.message : String(error)}`);
    }
  }
  throw new Error(reasons.join('; '));
}

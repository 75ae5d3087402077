import { z } from 'zod';
import { takes } from '../../../common/rpc/contract';
import type { ProgramName } from './programs';

export const GpuMode = z.enum(['webgpu', 'webgl2', 'webasm']);
export type GpuMode = z.infer<typeof GpuMode>;

export interface DeviceInfo {
  mode: GpuMode;
  /** The graphics card, as its driver names it. */
  name: string;
  /** It runs on the processor. */
  software: boolean;
}

/** The length of each index of an array, the innermost first. */
export type Extent = [x: number, y: number, z: number];

/** Makes the array `output`, which stays on the device. An input that is a string names such an array. */
export type Step = { output: string; extent: Extent } & (
  { values: Float32Array } | { program: ProgramName; inputs: (string | number)[] }
);

export interface Work {
  steps: Step[];
  /** The arrays to give back after the steps. */
  read: string[];
  /** The arrays to free after that. */
  release: string[];
}

/** Somewhere that gpu.js runs. */
export interface Device {
  readonly info: DeviceInfo;
  run(work: Work): Promise<Float32Array[]>;
}

/** A device in a window, as the worker reaches it. Only the worker holds the other end, so work is not checked. */
export const deviceApi = {
  /** Takes the first of the modes that works. */
  open: takes(z.array(GpuMode)).gives<DeviceInfo>(),
  run: takes(z.custom<Work>()).gives<Float32Array[]>(),
};
export type DeviceApi = typeof deviceApi;

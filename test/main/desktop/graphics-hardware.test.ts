import { expect, test } from 'vitest';
import { graphicsHardware } from '../../../main/desktop/graphics-hardware';

const INTEL = { active: true, vendorId: 32902, deviceId: 18086, driverVersion: '31.0.101' };
const NVIDIA = { active: false, vendorId: 4318, deviceId: 9437, driverVersion: '32.0.15' };

const hardwareOf = (gpuDevice: object[] | null, status: object = { webgl: 'enabled', webgpu: 'enabled' }) =>
  graphicsHardware({
    getGPUInfo: async () => (gpuDevice ? { gpuDevice } : Promise.reject(new Error('No GPU access.'))),
    getGPUFeatureStatus: () => status,
  });

test('the name changes with a card or a driver, but not with the card that is active', async () => {
  const names = await Promise.all(
    [
      [INTEL, NVIDIA],
      [INTEL],
      [INTEL, { ...NVIDIA, driverVersion: '32.0.16' }],
      [{ vendorId: 4203, deviceId: 0 }],
    ].map((cards) => hardwareOf(cards)),
  );
  expect(new Set(names.filter(Boolean)).size).toBe(4);
  expect(await hardwareOf([{ ...NVIDIA, active: true }, INTEL])).toBe(names[0]);
});

test('software is no hardware, and an answer that cannot be read is an error', async () => {
  expect(
    await hardwareOf([INTEL], { webgl: 'unavailable_software', webgpu: 'disabled_off' }),
  ).toBeUndefined();
  expect(await hardwareOf(null, { webgl: 'disabled_off' })).toBeUndefined();
  await expect(hardwareOf(null)).rejects.toThrow('No GPU access.');
  await expect(hardwareOf([INTEL], { rasterization: 'enabled' })).rejects.toThrow('no status');
});

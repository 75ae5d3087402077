import { chromium } from '@playwright/test';
import type { Channel } from '../../../common/rpc/channel';
import { builtFile } from '../../../worker/build-folder';
import type { GpuMode } from '../../../worker/kernels/gpu/device';
import { remoteDevice } from '../../../worker/kernels/gpu/open-device';
import { chromiumPath } from '../editor/requirements';

export const SOFTWARE_GPU = [
  '--enable-unsafe-swiftshader',
  '--enable-unsafe-webgpu',
  '--use-webgpu-adapter=swiftshader',
];

/** The hidden window's own script, in Chromium, on a GPU that is emulated. */
export async function chromiumDevice(mode: GpuMode) {
  const browser = await chromium.launch({ executablePath: chromiumPath(), args: SOFTWARE_GPU });
  const page = await browser.newPage();
  // WebGPU needs a secure origin. The route answers it, so nothing is fetched.
  await page.route('**', (route) => route.fulfill({ contentType: 'text/html', body: '<!doctype html>' }));
  await page.goto('https://gpu.test/');
  await page.addScriptTag({ path: builtFile('gpu-page.cjs') });

  let deliver: (message: unknown) => void;
  await page.exposeFunction('deliver', (message: unknown) => deliver(message));
  const port = await page.evaluateHandle(() => {
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = ({ data }) => Reflect.get(window, 'deliver')(data);
    window.postMessage(null, '/', [port2]);
    return port1;
  });
  const channel: Channel = {
    send: (message) =>
      void port.evaluate((own, data) => own.postMessage(data), message).catch(() => undefined),
    onMessage: (listener) => (deliver = listener),
    onClose: () => undefined,
  };
  return { device: await remoteDevice(channel, [mode]), close: () => browser.close() };
}

import { serve } from '../../../common/rpc/server';
import { deviceApi, type Device } from './device';
import { openGpuJs } from './gpu-js-device';

// The script of the hidden window. Its preload hands it one port, whose other end a worker holds.
self.addEventListener('message', (event) => {
  const [port] = (event as MessageEvent).ports;
  let device: Device;
  serve(
    deviceApi,
    { open: async (modes) => (device = await openGpuJs(modes)).info, run: (work) => device.run(work) },
    {
      send: (message) => port.postMessage(message),
      onMessage: (listener) => (port.onmessage = ({ data }) => listener(data)),
      onClose: () => undefined,
    },
  );
});

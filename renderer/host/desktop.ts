import { CONNECT_MESSAGE, type DesktopBridge } from '../../common/api/desktop';
import type { Channel } from '../../common/rpc/channel';

export const desktop = (window as { lacunaDesktop?: DesktopBridge }).lacunaDesktop;

/** A message port straight to the main process: pictures would be copied once more on Electron's context bridge. */
export function desktopChannel(): Channel {
  const { port1, port2 } = new MessageChannel();
  window.postMessage(CONNECT_MESSAGE, '/', [port2]);
  return {
    send: (message) => port1.postMessage(message),
    onMessage: (listener) => void (port1.onmessage = ({ data }) => listener(data)),
    // The window does not outlive the main process.
    onClose: () => {},
  };
}

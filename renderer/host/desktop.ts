import type { Api } from '../../common/api';
import { CONNECT_MESSAGE, FRAME_LINE_MESSAGE, type DesktopBridge } from '../../common/api/desktop';
import { frameLineApi } from '../../common/api/frame-line';
import { Failure } from '../../common/failure';
import { connect } from '../../common/rpc/client';
import type { Client } from '../../common/rpc/contract';

export const desktop = (window as { lacunaDesktop?: DesktopBridge }).lacunaDesktop;

interface Line extends Client<Api> {
  close(): void;
}

function lineOn(port: MessagePort): Line {
  let onClose: (reason: Failure) => void;
  const { call } = connect<Api>({
    send: (message) => port.postMessage(message),
    onMessage: (listener) => void (port.onmessage = ({ data }) => listener(data)),
    onClose: (listener) => void (onClose = listener),
  });
  function close(): void {
    port.close();
    onClose(new Failure('worker-died', 'The line was closed.'));
  }
  return { call, close };
}

/** Calls travel on message ports, since Electron's context bridge would copy every picture once more. */
export function connectToDesktop(): Client<Api> {
  let frameLine: Line | undefined;
  window.addEventListener('message', ({ source, data, ports: [port] }) => {
    if (source !== window || data !== FRAME_LINE_MESSAGE) return;
    frameLine?.close();
    frameLine = port && lineOn(port);
  });

  const { port1, port2 } = new MessageChannel();
  window.postMessage(CONNECT_MESSAGE, '/', [port2]);
  const main = lineOn(port1);
  return {
    call: (name, ...rest) =>
      frameLine && name in frameLineApi
        ? frameLine.call(name, ...rest).catch(() => main.call(name, ...rest))
        : main.call(name, ...rest),
  };
}

import { readFile } from 'node:fs/promises';
import {
  app,
  BrowserWindow,
  MessageChannelMain,
  session,
  type MessagePortMain,
  type Session,
  type UtilityProcess,
} from 'electron';
import { reportOf } from '../../common/failure';
import { GPU_PORT_CHANNEL, type GpuReply, type GpuRequest } from '../../common/worker-api/gpu';
import { builtFile } from '../built-file';
import { logError } from '../services/log';
import { graphicsHardware } from './graphics-hardware';
import { SCHEME } from './protocol';

const PAGE_URL = `${SCHEME}://gpu/`;

let gpuSession: Session | undefined;

/** A session in memory that shares nothing with the editor's, and serves one page with one script. */
function createSession(): Session {
  const created = session.fromPartition('gpu');
  created.setPermissionRequestHandler((_contents, _permission, answer) => answer(false));
  created.setPermissionCheckHandler(() => false);
  created.setSpellCheckerLanguages([]);
  created.protocol.handle(SCHEME, async ({ url }) => {
    const [type, body] =
      url === PAGE_URL
        ? ['text/html', '<!doctype html><title>GPU</title><script src="script"></script>']
        : ['text/javascript', await readFile(builtFile('gpu-page.cjs'), 'utf8')];
    const policy = "default-src 'none'; script-src 'self'";
    return new Response(body, {
      headers: { 'Content-Type': `${type}; charset=utf-8`, 'Content-Security-Policy': policy },
    });
  });
  return created;
}

function createWindow(): BrowserWindow {
  return new BrowserWindow({
    show: false,
    webPreferences: {
      session: (gpuSession ??= createSession()),
      preload: builtFile('gpu-preload.cjs'),
      sandbox: true,
      contextIsolation: true,
      nodeIntegration: false,
      spellcheck: false,
      backgroundThrottling: false,
    },
  });
}

/** A utility process has no WebGPU or WebGL. So when it asks, it gets a port to a hidden window, which ends when it does. */
export function attachGpu(child: UtilityProcess): void {
  let window: BrowserWindow | undefined;
  const close = (): void => {
    if (window && !window.isDestroyed()) window.destroy();
  };

  async function openWindow(): Promise<MessagePortMain> {
    close();
    window = createWindow();
    await window.loadURL(PAGE_URL);
    const { port1, port2 } = new MessageChannelMain();
    window.webContents.postMessage(GPU_PORT_CHANNEL, null, [port1]);
    return port2;
  }

  async function answer({ wants }: GpuRequest): Promise<void> {
    const reply: GpuReply = { kind: 'gpu-reply', wants };
    try {
      if (wants === 'window') child.postMessage(reply, [await openWindow()]);
      else child.postMessage({ ...reply, hardware: await graphicsHardware(app) });
    } catch (error) {
      logError('Reaching the GPU', error);
      child.postMessage({ ...reply, error: reportOf(error).message });
    }
  }

  child.once('exit', close);
  child.on('message', (message: GpuRequest) => message.kind === 'gpu-request' && void answer(message));
}

import { readFile } from 'node:fs/promises';
import { app, BrowserWindow, MessageChannelMain, session, type Session, type UtilityProcess } from 'electron';
import { GPU_PORT_CHANNEL, type GpuReply, type GpuRequest } from '../../common/worker-api/gpu';
import { builtFile } from '../built-file';
import { logError } from '../services/log';
import { SCHEME } from './protocol';

const PAGE_URL = `${SCHEME}://gpu/`;
const REPLY: GpuReply = { kind: 'gpu-reply' };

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

  async function answer({ hardwareOnly }: GpuRequest): Promise<void> {
    if (hardwareOnly && !app.getGPUFeatureStatus().webgl2.startsWith('enabled'))
      return child.postMessage(REPLY);
    close();
    window = createWindow();
    await window.loadURL(PAGE_URL);
    const { port1, port2 } = new MessageChannelMain();
    window.webContents.postMessage(GPU_PORT_CHANNEL, null, [port1]);
    child.postMessage(REPLY, [port2]);
  }

  child.once('exit', close);
  child.on('message', (message: GpuRequest) => {
    if (message.kind !== 'gpu-request') return;
    answer(message).catch((error) => {
      logError('Opening the GPU window', error);
      child.postMessage(REPLY);
    });
  });
}

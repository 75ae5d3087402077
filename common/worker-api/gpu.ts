/** A worker asks the desktop's main process which graphics hardware there is, or for a hidden window to run gpu.js in. */
export interface GpuRequest {
  kind: 'gpu-request';
  wants: 'hardware' | 'window';
}

/** The answer. To a request for a window, it carries a port to that window. */
export interface GpuReply {
  kind: 'gpu-reply';
  wants: GpuRequest['wants'];
  /** Names the graphics cards and their drivers, unless Chromium draws in software. */
  hardware?: string;
  /** Why there is no answer. */
  error?: string;
}

/** The IPC channel on which the window's preload gets its end. */
export const GPU_PORT_CHANNEL = 'lacuna:gpu-port';

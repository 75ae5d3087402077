/** A worker asks the desktop's main process for a hidden window to run gpu.js in. */
export interface GpuRequest {
  kind: 'gpu-request';
  /** Open none if the system has no graphics hardware to offer. */
  hardwareOnly: boolean;
}

/** The answer. It carries a port to the window, if one was opened. */
export interface GpuReply {
  kind: 'gpu-reply';
}

/** The IPC channel on which the window's preload gets its end. */
export const GPU_PORT_CHANNEL = 'lacuna:gpu-port';

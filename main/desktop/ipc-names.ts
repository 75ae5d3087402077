/** The only messages that pass between the preload script and the main process. */
export const IPC = {
  connect: 'connect',
  drop: 'drop',
  copy: 'copy',
  menu: 'menu',
  frameLine: 'frame-line',
} as const;

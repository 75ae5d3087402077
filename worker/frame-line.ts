import { frameLineApi, type FrameLineApi, type FrameLineMessage } from '../common/api/frame-line';
import { Failure } from '../common/failure';
import { portChannel, type ElectronPort } from '../common/rpc/port-channel';
import type { Handlers } from '../common/rpc/contract';
import { serve } from '../common/rpc/server';
import type { ViewerApi } from '../common/worker-api/viewer';

interface ParentPort {
  on(event: 'message', listener: (event: { data: { kind?: string }; ports: ElectronPort[] }) => void): void;
}

/** In a utility process, serves frames straight to the editor's page. */
export function serveFrameLine(viewer: Pick<Handlers<ViewerApi>, 'frame'>): void {
  let sources = new Map<string, string>();
  const handlers: Handlers<FrameLineApi> = {
    'viewer.frame'({ clipId, ...input }, context) {
      const source = sources.get(clipId);
      if (!source) throw new Failure('forbidden', 'That clip is not open.');
      return viewer.frame({ source, ...input }, context);
    },
  };
  (process as { parentPort?: ParentPort }).parentPort?.on('message', ({ data, ports }) => {
    if (data.kind !== 'frame-line') return;
    ({ sources } = data as FrameLineMessage);
    for (const port of ports) serve(frameLineApi, handlers, portChannel(port));
  });
}

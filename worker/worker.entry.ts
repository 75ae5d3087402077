import { serve } from '../common/rpc/server';
import { jobApi } from '../common/worker-api/jobs';
import { viewerApi } from '../common/worker-api/viewer';
import { serveFrameLine } from './frame-line';
import { jobHandlers } from './jobs';
import { parentLink } from './parent-link';
import { viewerHandlers } from './viewer';

// Electron's utility processes only warn of this, and the call that it belongs to would never be answered.
process.on('unhandledRejection', (reason) => {
  console.error(reason);
  process.exit(1);
});

const parent = parentLink();
const viewer = viewerHandlers();
serve({ ...jobApi, ...viewerApi }, { ...jobHandlers, ...viewer }, parent);
serveFrameLine(viewer);
// On exit, worker/media ends each ffmpeg and removes unfinished output.
parent.onClose(() => process.exit());

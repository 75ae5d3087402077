import { serve } from '../common/rpc/server';
import { jobApi } from '../common/worker-api/jobs';
import { viewerApi } from '../common/worker-api/viewer';
import { serveFrameLine } from './frame-line';
import { jobHandlers } from './jobs';
import { parentLink } from './parent-link';
import { viewerHandlers } from './viewer';

const parent = parentLink();
const viewer = viewerHandlers();
serve({ ...jobApi, ...viewerApi }, { ...jobHandlers, ...viewer }, parent);
serveFrameLine(viewer);
// On exit, worker/media ends each ffmpeg and removes unfinished output.
parent.onClose(() => process.exit());

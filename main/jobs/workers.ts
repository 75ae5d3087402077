import { Failure } from '../../common/failure';
import { connect } from '../../common/rpc/client';
import type { Client } from '../../common/rpc/contract';
import {
  lowerPriority,
  type Launcher,
  type Role,
  type WorkerApi,
  type WorkerProcess,
} from './worker-process';

/** How long a cancelled job may take to tidy up before its process is ended. */
const CANCEL_GRACE_MS = 5000;

/** Supervises the worker processes: one for the viewer, and one for each running job. */
export class Workers {
  private readonly alive = new Set<WorkerProcess>();
  private viewerClient?: Client<WorkerApi>;
  private stopped = false;

  /** Beside an editor, jobs take only the time that it leaves over. */
  constructor(
    private readonly launch: Launcher,
    private readonly options: { besideEditor?: boolean } = {},
  ) {}

  /** Each call gets a process of its own, which is gone by the time the call settles. */
  readonly job: Client<WorkerApi> = {
    call: async (name, input, options) => {
      const worker = this.start('job');
      if (this.options.besideEditor) void worker.pid.then(lowerPriority);
      let timer: NodeJS.Timeout | undefined;
      const insist = (): void => void (timer = setTimeout(() => void worker.stop(), CANCEL_GRACE_MS));
      options?.signal?.addEventListener('abort', insist);
      try {
        return await connect<WorkerApi>(worker.channel).call(name, input, options);
      } catch (error) {
        throw options?.signal?.aborted ? new Failure('cancelled', 'Cancelled.') : error;
      } finally {
        options?.signal?.removeEventListener('abort', insist);
        clearTimeout(timer);
        await worker.stop();
      }
    },
  };

  /** Calls share one lasting process. If it dies, the calls in flight fail and the next one starts another. */
  readonly viewer: Client<WorkerApi> = {
    call: async (name, input, options) => this.startViewer().call(name, input, options),
  };

  /** Starts the viewer's process unless it runs already. Calling this early spares the first frame the wait. */
  startViewer(): Client<WorkerApi> {
    if (!this.viewerClient) {
      const { channel } = this.start('viewer');
      channel.onClose(() => (this.viewerClient = undefined));
      this.viewerClient = connect(channel);
    }
    return this.viewerClient;
  }

  async stop(): Promise<void> {
    this.stopped = true;
    await Promise.all([...this.alive].map((worker) => worker.stop()));
  }

  private start(role: Role): WorkerProcess {
    if (this.stopped) throw new Failure('cancelled', 'Lacuna is closing.');
    const worker = this.launch(role);
    this.alive.add(worker);
    worker.channel.onClose(() => this.alive.delete(worker));
    return worker;
  }
}

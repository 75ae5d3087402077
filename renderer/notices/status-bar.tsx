import { CircleAlert, Info, X } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Clip } from '../../common/api/state';
import { Button } from '../controls/button';
import { ProgressBar } from '../controls/progress-bar';
import { usePlayback } from '../playback/store';
import { retryPreview } from '../project/session';
import { QueueStatus } from '../queue/queue-status';
import { useTools } from '../tools/store';
import { TOOLS } from '../tools/tools';
import { usePreview } from '../viewer/preview-store';
import { dismiss, showFailure, useNotices, type Notice } from './store';
import './status-bar.css';

function Message({ notice, onDismiss }: { notice: Notice; onDismiss?(): void }): ReactNode {
  const { text, failed, action } = notice;
  async function act(): Promise<void> {
    onDismiss?.();
    await action?.run();
  }
  return (
    <div className="notice row" role={failed ? 'alert' : 'status'}>
      {failed ? <CircleAlert className="danger" /> : <Info />}
      <p className={failed ? 'message' : 'truncate'} title={text}>
        {text}
      </p>
      {action && (
        <Button variant={failed ? 'plain' : 'primary'} onClick={() => act().catch(showFailure)}>
          {action.label}
        </Button>
      )}
      {onDismiss && <Button variant="quiet" icon={X} aria-label="Dismiss" onClick={onDismiss} />}
    </div>
  );
}

function Waiting(): ReactNode {
  const waitingFor = usePreview((state) => (state.frameFailure ? null : state.waitingFor));
  const playing = usePlayback(({ speed }) => speed !== 0);
  if (!waitingFor) return null;
  const repairing = playing ? 'Repairing as it plays. Restore first for full speed.' : 'Repairing…';
  return <span className="waiting dim">{waitingFor === 'frame' ? 'Reading the frame…' : repairing}</span>;
}

/** All that Lacuna has to say in passing goes here, where it covers no picture. */
export function StatusBar({ clip }: { clip?: Clip }): ReactNode {
  const { notices, tasks } = useNotices();
  const repairFailure = usePreview((state) => state.repairFailure);
  const hint = useTools(({ tool }) => TOOLS[tool].hint);
  const shown = clip && !clip.missing;
  const action = { label: 'Try again', run: retryPreview };
  return (
    <footer className={clip ? 'status-bar row' : 'status-bar bare row'}>
      <div className="fill" aria-live="polite">
        {repairFailure && (
          <Message
            notice={{ text: `This frame could not be repaired. ${repairFailure}`, failed: true, action }}
          />
        )}
        {notices.map((notice) => (
          <Message key={notice.text} notice={notice} onDismiss={() => dismiss(notice)} />
        ))}
        {shown && !repairFailure && notices.length === 0 && (
          <p className="dim truncate" aria-live="off">
            {hint}
          </p>
        )}
      </div>
      {shown && <Waiting />}
      {tasks.map(({ label, progress, controller }, i) => (
        <div className="task row" key={i}>
          <span className="truncate">{label}…</span>
          <ProgressBar label={label} progress={progress} />
          <Button onClick={() => controller.abort()}>Cancel</Button>
        </div>
      ))}
      <QueueStatus />
    </footer>
  );
}

import { CircleAlert, Info, X } from 'lucide-react';
import type { ReactNode } from 'react';
import { Button } from '../controls/button';
import { ProgressBar } from '../controls/progress-bar';
import { dismiss, useNotices } from './store';
import './notices.css';

export function Notices(): ReactNode {
  const { notices, tasks } = useNotices();
  return (
    <div className="notices" aria-live="polite">
      {tasks.map(({ label, progress, controller }, i) => (
        <div className="notice task row" key={i}>
          <div className="fill">
            <p className="truncate">{label}…</p>
            <ProgressBar label={label} progress={progress} />
          </div>
          <Button onClick={() => controller.abort()}>Cancel</Button>
        </div>
      ))}
      {notices.map((notice) => (
        <div className="notice row" key={notice.text} role={notice.failed ? 'alert' : 'status'}>
          {notice.failed ? <CircleAlert className="danger" /> : <Info className="dim" />}
          <p className="fill message">{notice.text}</p>
          <Button variant="quiet" icon={X} aria-label="Dismiss" onClick={() => dismiss(notice)} />
        </div>
      ))}
    </div>
  );
}

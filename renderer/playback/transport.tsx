import {
  ArrowLeftToLine,
  ArrowRightToLine,
  ChevronLeft,
  ChevronRight,
  ChevronsLeft,
  ChevronsRight,
  Pause,
  Play,
  Repeat,
  X,
  ZoomIn,
  ZoomOut,
} from 'lucide-react';
import type { ReactNode } from 'react';
import type { Clip } from '../../common/api/state';
import { CommandButton } from '../commands/command-button';
import { formatRange, formatTimeCode } from '../controls/format';
import { NumberInput } from '../controls/number-input';
import { QueueStatus } from '../queue/queue-status';
import { seek, usePlayback } from './store';
import './transport.css';

function Position({ info }: Clip): ReactNode {
  const frame = usePlayback((state) => state.frame);
  const last = info.frameCount - 1;
  return (
    <>
      <span className="time-code">{formatTimeCode(frame, info.frameRate)}</span>
      <NumberInput label="Frame" value={frame} min={0} max={last} whole onChange={seek} />
      <span className="dim">/ {last}</span>
    </>
  );
}

export function Transport({ clip }: { clip: Clip }): ReactNode {
  const speed = usePlayback((state) => state.speed);
  const loop = usePlayback((state) => state.loop);
  return (
    <div className="transport figures">
      <div className="row">
        <Position {...clip} />
        {Math.abs(speed) > 1 && <span className="badge">{speed}×</span>}
      </div>
      <div className="row tight">
        <CommandButton id="damage.previous" icon={ChevronsLeft} />
        <CommandButton id="step.back" icon={ChevronLeft} />
        <CommandButton id="play.toggle" icon={speed ? Pause : Play} variant="plain" />
        <CommandButton id="step.on" icon={ChevronRight} />
        <CommandButton id="damage.next" icon={ChevronsRight} />
      </div>
      <div className="row tight">
        <QueueStatus />
        {clip.marked && (
          <>
            <span className="dim marked">{formatRange(clip.marked)}</span>
            <CommandButton id="mark.clear" icon={X} />
          </>
        )}
        <CommandButton id="mark.in" icon={ArrowLeftToLine} />
        <CommandButton id="mark.out" icon={ArrowRightToLine} />
        <CommandButton id="play.loop" icon={Repeat} pressed={loop} />
        <span className="divider" />
        <CommandButton id="timeline.out" icon={ZoomOut} />
        <CommandButton id="timeline.in" icon={ZoomIn} />
      </div>
    </div>
  );
}

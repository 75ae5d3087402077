import {
  ArrowLeftToLine,
  ArrowRightToLine,
  Bookmark,
  ChevronLeft,
  ChevronRight,
  ChevronsLeft,
  ChevronsRight,
  Pause,
  Play,
  Repeat,
  Scissors,
  Volume2,
  VolumeX,
  X,
  ZoomIn,
  ZoomOut,
} from 'lucide-react';
import type { ReactNode } from 'react';
import type { Clip } from '../../common/api/state';
import { CommandButton } from '../commands/command-button';
import { formatRange } from '../controls/format';
import { NumberInput } from '../controls/number-input';
import { frameNamed, timecodeOf } from './position';
import { seek, usePlayback } from './store';
import './transport.css';

function Position({ info, markers }: Clip): ReactNode {
  const frame = usePlayback((state) => state.frame);
  const last = info.frameCount - 1;
  const note = markers.find((marker) => marker.frame === frame)?.note;
  return (
    <>
      <span className="time-code">{timecodeOf(frame, info)}</span>
      <NumberInput
        label="Frame"
        value={frame}
        min={0}
        max={last}
        whole
        parse={(text) => frameNamed(text, frame, info)}
        onChange={seek}
      />
      <span className="dim">/ {last}</span>
      {note && (
        <span className="marker-note truncate" title={note}>
          {note}
        </span>
      )}
    </>
  );
}

export function Transport({ clip }: { clip: Clip }): ReactNode {
  const speed = usePlayback((state) => state.speed);
  const loop = usePlayback((state) => state.loop);
  const muted = usePlayback((state) => state.muted);
  const onCut = usePlayback(({ frame, speed }) => speed === 0 && !!clip.cuts?.includes(frame));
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
        {clip.marked && (
          <>
            <span className="dim marked">{formatRange(clip.marked)}</span>
            <CommandButton id="mark.clear" icon={X} />
          </>
        )}
        <CommandButton id="mark.in" icon={ArrowLeftToLine} />
        <CommandButton id="mark.out" icon={ArrowRightToLine} />
        <CommandButton id="play.loop" icon={Repeat} pressed={loop} />
        {clip.info.soundTracks > 0 && (
          <CommandButton id="play.mute" icon={muted ? VolumeX : Volume2} pressed={muted} />
        )}
        <span className="divider" />
        <CommandButton id="cut.toggle" icon={Scissors} pressed={onCut} />
        <CommandButton id="marker.edit" icon={Bookmark} />
        <span className="divider" />
        <CommandButton id="timeline.out" icon={ZoomOut} />
        <CommandButton id="timeline.in" icon={ZoomIn} />
      </div>
    </div>
  );
}

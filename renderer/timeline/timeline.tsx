import {
  useRef,
  type CSSProperties,
  type MouseEvent,
  type PointerEvent,
  type ReactNode,
  type WheelEvent,
} from 'react';
import type { Clip } from '../../common/api/state';
import type { FrameRange } from '../../common/frames';
import { clamp } from '../../common/numbers';
import { useScreenArea } from '../controls/use-screen-area';
import { playhead, seek, usePlayback } from '../playback/store';
import { updateClip } from '../project/store';
import { openDialog } from '../shell/store';
import { scrollTimeline, useTimeline, zoomTimeline, type TimelineView } from './store';
import { TRACKS, TRACKS_HEIGHT } from './tracks';
import { TracksCanvas } from './tracks-canvas';
import './timeline.css';

function extentOf(
  { from, to }: FrameRange,
  { start, span }: Pick<TimelineView, 'start' | 'span'>,
): CSSProperties {
  const [left, right] = [from, to].map((frame) => clamp((100 * (frame - start)) / span, -10, 110));
  return { left: `${left}%`, width: `${right - left}%` };
}

function positionOf({ clientX, currentTarget }: MouseEvent): number {
  const { left, width } = currentTarget.getBoundingClientRect();
  const { start, span } = useTimeline.getState();
  return start + ((clientX - left) / width) * span;
}

function onWheel(event: WheelEvent): void {
  const { start, span } = useTimeline.getState();
  const { deltaX, deltaY, shiftKey, currentTarget } = event;
  if (shiftKey || Math.abs(deltaX) > Math.abs(deltaY))
    scrollTimeline(start + ((deltaX || deltaY) * span) / currentTarget.clientWidth);
  else zoomTimeline(2 ** clamp(-deltaY / 200, -1, 1), positionOf(event));
}

/** Lies over the tracks. A drag scrubs; with Shift it sets the in and out points too. */
function Scrubber({ clip }: { clip: Clip }): ReactNode {
  const view = useTimeline();
  const frame = usePlayback((state) => state.frame);
  const markFrom = useRef<number | null>(null);

  function onPointerDown(event: PointerEvent): void {
    if (event.button !== 0) return;
    event.currentTarget.setPointerCapture(event.pointerId);
    seek(Math.floor(positionOf(event)));
    markFrom.current = event.shiftKey ? playhead() : null;
  }

  function onPointerMove(event: PointerEvent): void {
    if (!event.currentTarget.hasPointerCapture(event.pointerId)) return;
    usePlayback.setState({ scrubbing: true });
    seek(Math.floor(positionOf(event)));
    if (markFrom.current === null) return;
    const marked = {
      from: Math.min(markFrom.current, playhead()),
      to: Math.max(markFrom.current, playhead()) + 1,
    };
    if (marked.from !== clip.marked?.from || marked.to !== clip.marked.to) updateClip(clip, { marked });
  }

  return (
    <div
      className="scrubber"
      role="slider"
      aria-label="Playhead"
      aria-valuemin={0}
      aria-valuemax={view.frameCount - 1}
      aria-valuenow={frame}
      tabIndex={0}
      {...{ onPointerDown, onPointerMove, onWheel }}
      onLostPointerCapture={() => usePlayback.setState({ scrubbing: false })}
    >
      {clip.marked && <div className="marked-range" style={extentOf(clip.marked, view)} />}
      <div className="playhead" style={extentOf({ from: frame, to: frame + 1 }, view)} />
    </div>
  );
}

/** For the pointer alone: the keyboard has commands that go to a marker and edit it. */
function Markers({ clip }: { clip: Clip }): ReactNode {
  const { start, span } = useTimeline();
  return clip.markers
    .filter(({ frame }) => frame + 0.5 >= start && frame + 0.5 <= start + span)
    .map(({ frame, note }) => (
      <span
        key={frame}
        className="marker"
        style={{ left: `${(100 * (frame + 0.5 - start)) / span}%` }}
        title={note}
        onClick={() => seek(frame)}
        onDoubleClick={() => openDialog('marker')}
      />
    ));
}

/** For the pointer alone: the view follows the playhead by itself. */
function ScrollBar(): ReactNode {
  const { start, span, frameCount } = useTimeline();

  function onPointer({ type, currentTarget, pointerId, clientX }: PointerEvent): void {
    if (type === 'pointerdown') currentTarget.setPointerCapture(pointerId);
    const { left, width } = currentTarget.getBoundingClientRect();
    if (currentTarget.hasPointerCapture(pointerId))
      scrollTimeline(((clientX - left) / width) * frameCount - span / 2);
  }

  return (
    <div className="timeline-scroll" onPointerDown={onPointer} onPointerMove={onPointer}>
      {span < frameCount && (
        <div style={extentOf({ from: start, to: start + span }, { start: 0, span: frameCount })} />
      )}
    </div>
  );
}

export function Timeline({ clip }: { clip: Clip }): ReactNode {
  const [ref, area] = useScreenArea<HTMLDivElement>();
  return (
    <div className="timeline">
      <div className="track-names dim">
        <span style={TRACKS.pictures}>Picture</span>
        <span style={TRACKS.masks}>Masks</span>
        <span
          style={TRACKS.findings}
          title="The higher, the more findings. Blue is the share that Lacuna is unsure of."
        >
          Findings
        </span>
        <span style={TRACKS.restored}>Restored</span>
      </div>
      <div ref={ref} className="tracks" style={{ height: TRACKS_HEIGHT }}>
        {area && area.width > 0 && (
          <TracksCanvas key={clip.id + clip.path + clip.missing} clip={clip} area={area} />
        )}
        <Scrubber clip={clip} />
        <Markers clip={clip} />
      </div>
      <ScrollBar />
    </div>
  );
}

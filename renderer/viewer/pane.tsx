import { useRef, type PointerEvent, type ReactNode, type WheelEvent } from 'react';
import { create } from 'zustand';
import { MAX_SIDE } from '../../common/limits';
import { clamp } from '../../common/numbers';
import type { Pointer } from '../tools/gesture';
import { beginGesture, cancelGesture, finishGesture, moveGesture } from '../tools/pointer-input';
import { useTools } from '../tools/store';
import { TOOLS } from '../tools/tools';
import { pan, useView, zoomOf, zoomTo } from './store';
import { toPicture, type Placement, type Point } from './viewport';

const PEN_ERASER = 5;
/** In CSS pixels. */
const CLICK_SLACK = 4;

/** Where the pointer is within its pane. Every pane shows the brush there. */
const useHover = create<{ at: Point | null }>(() => ({ at: null }));

function BrushOutline({ placement }: { placement: Placement }): ReactNode {
  const { at } = useHover();
  const size = useTools(({ tool, sizes }) => TOOLS[tool].size && sizes[TOOLS[tool].size]);
  if (!at || !size) return null;
  const [width, height] = [size * placement.scaleX, size * placement.scaleY];
  const transform = `translate(${at.x - width / 2}px, ${at.y - height / 2}px)`;
  return <div className="brush-outline" style={{ width, height, transform }} />;
}

/** A window on the picture that takes the pointer: it paints, pans and zooms. */
export function Pane({ placement, children }: { placement: Placement; children: ReactNode }): ReactNode {
  const tool = useTools((state) => state.tool);
  const panFrom = useRef<Point | null>(null);

  function inPane({ clientX, clientY }: MouseEvent, pane: Element): Point {
    const { left, top } = pane.getBoundingClientRect();
    return { x: clientX - left, y: clientY - top };
  }

  function pointerOf(event: globalThis.PointerEvent, pane: Element): Pointer {
    const { x, y } = toPicture(inPane(event, pane), placement);
    const bounded = (value: number): number => clamp(value, -MAX_SIDE, 2 * MAX_SIDE);
    return {
      x: bounded(x),
      y: bounded(y),
      pressure: event.pointerType === 'pen' ? event.pressure : 1,
      shift: event.shiftKey,
    };
  }

  function onPointerDown({ nativeEvent: event, currentTarget: pane }: PointerEvent): void {
    if (!event.isPrimary) return;
    pane.setPointerCapture(event.pointerId);
    const used = event.button === PEN_ERASER ? 'eraser' : event.button === 0 ? tool : 'hand';
    if (used === 'hand') panFrom.current = inPane(event, pane);
    else beginGesture(used, pointerOf(event, pane), CLICK_SLACK / placement.scaleY);
  }

  function onPointerMove({ nativeEvent: event, currentTarget: pane }: PointerEvent): void {
    if (!event.isPrimary) return;
    const at = inPane(event, pane);
    useHover.setState({ at });
    if (panFrom.current) {
      pan({ x: at.x - panFrom.current.x, y: at.y - panFrom.current.y });
      panFrom.current = at;
    } else {
      const path = event.getCoalescedEvents?.() ?? [];
      moveGesture((path.length > 0 ? path : [event]).map((step) => pointerOf(step, pane)));
    }
  }

  function onLostPointerCapture(): void {
    panFrom.current = null;
    cancelGesture();
  }

  function onWheel({ nativeEvent: event, currentTarget: pane }: WheelEvent): void {
    // A pinch comes as a wheel with Ctrl, in much finer steps.
    const doublings = clamp(-event.deltaY / (event.ctrlKey ? 60 : 300), -0.5, 0.5);
    zoomTo(zoomOf(useView.getState()) * 2 ** doublings, toPicture(inPane(event, pane), placement));
  }

  return (
    <div
      className="pane"
      data-tool={tool}
      {...{ onPointerDown, onPointerMove, onLostPointerCapture, onWheel }}
      onPointerUp={(event) => event.isPrimary && finishGesture()}
      onPointerLeave={() => useHover.setState({ at: null })}
      onContextMenu={(event) => event.preventDefault()}
    >
      {children}
      <BrushOutline placement={placement} />
    </div>
  );
}

import { ChevronsLeftRight } from 'lucide-react';
import type { KeyboardEvent, PointerEvent, ReactNode } from 'react';
import { clamp } from '../../common/numbers';
import { useView } from './store';

const setWipe = (share: number): void => useView.setState({ wipe: clamp(share, 0, 1) });

export function WipeDivider(): ReactNode {
  const wipe = useView((state) => state.wipe);

  function onPointerMove({ currentTarget, pointerId, clientX }: PointerEvent): void {
    const viewer = currentTarget.parentElement?.getBoundingClientRect();
    if (viewer && currentTarget.hasPointerCapture(pointerId)) setWipe((clientX - viewer.left) / viewer.width);
  }

  function onKeyDown(event: KeyboardEvent): void {
    const share = { ArrowLeft: wipe - 0.02, ArrowRight: wipe + 0.02, Home: 0, End: 1 }[event.key];
    if (share === undefined) return;
    event.preventDefault();
    setWipe(share);
  }

  return (
    <div
      className="wipe-divider"
      style={{ left: `${wipe * 100}%` }}
      role="slider"
      aria-label="Wipe"
      aria-valuenow={Math.round(wipe * 100)}
      tabIndex={0}
      onPointerDown={(event) => event.currentTarget.setPointerCapture(event.pointerId)}
      {...{ onPointerMove, onKeyDown }}
    >
      <span>
        <ChevronsLeftRight />
      </span>
    </div>
  );
}

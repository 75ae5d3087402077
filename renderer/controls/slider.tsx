import { Slider as Radix } from 'radix-ui';
import { useState, type ReactNode } from 'react';
import './fields.css';

interface SliderProps {
  label: string;
  value: number;
  min: number;
  max: number;
  step?: number;
  describe(value: number): string;
  /** Called all through a drag. */
  onChange?(value: number): void;
  /** Called when the drag ends. */
  onCommit?(value: number): void;
}

export function Slider({ label, value, describe, onChange, onCommit, ...limits }: SliderProps): ReactNode {
  const [dragged, setDragged] = useState<number | null>(null);
  const shown = dragged ?? value;
  return (
    <span className="row fill">
      <Radix.Root
        className="slider"
        {...limits}
        value={[shown]}
        onPointerDown={() => setDragged(value)}
        onLostPointerCapture={() => setDragged(null)}
        onValueChange={([next]) => {
          setDragged((held) => (held === null ? null : next));
          onChange?.(next);
        }}
        onValueCommit={([next]) => onCommit?.(next)}
      >
        <Radix.Track className="slider-track">
          <Radix.Range className="slider-range" />
        </Radix.Track>
        <Radix.Thumb className="slider-thumb" aria-label={label} aria-valuetext={describe(shown)} />
      </Radix.Root>
      <span className="slider-value figures">{describe(shown)}</span>
    </span>
  );
}

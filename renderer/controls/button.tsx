import type { LucideIcon } from 'lucide-react';
import { useRef, type ComponentProps, type MouseEvent, type ReactNode } from 'react';
import './button.css';

export interface ButtonProps extends Omit<ComponentProps<'button'>, 'onClick'> {
  variant?: 'plain' | 'primary' | 'quiet';
  /** With no children, give an `aria-label` too. */
  icon?: LucideIcon;
  /** Counts every click, as a step or a switch must. Otherwise a double click is one. A bare icon always does. */
  repeats?: boolean;
  /** If it gives a promise, the button takes no more clicks until that settles. */
  onClick?(event: MouseEvent<HTMLButtonElement>): unknown;
}

export function Button({
  variant = 'plain',
  icon: Icon,
  repeats,
  onClick,
  children,
  ...rest
}: ButtonProps): ReactNode {
  const busy = useRef(false);

  function click(event: MouseEvent<HTMLButtonElement>): void {
    if (repeats || !children) return void onClick?.(event);
    if (busy.current || event.detail > 1) return;
    const work = onClick?.(event);
    busy.current = work instanceof Promise;
    if (work instanceof Promise) void work.finally(() => (busy.current = false));
  }

  return (
    <button
      type="button"
      {...rest}
      className={`button ${variant}${children ? '' : ' icon-only'}`}
      onClick={click}
    >
      {Icon && <Icon aria-hidden />}
      {children}
    </button>
  );
}

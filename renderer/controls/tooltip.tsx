import { Tooltip as Radix } from 'radix-ui';
import type { ReactNode } from 'react';
import './popups.css';

export interface TooltipProps {
  label: string;
  keys?: string;
  side?: 'bottom' | 'right';
  children: ReactNode;
}

export function Tooltip({ label, keys, side = 'bottom', children }: TooltipProps): ReactNode {
  return (
    <Radix.Root disableHoverableContent>
      {/* Focus that comes back from a dialog is no request for help, unless the keyboard is in use. */}
      <Radix.Trigger
        asChild
        onFocus={(event) => event.target.matches(':focus-visible') || event.preventDefault()}
      >
        {children}
      </Radix.Trigger>
      <Radix.Portal>
        <Radix.Content className="tooltip row" side={side} sideOffset={6} collisionPadding={8}>
          {label}
          {keys && <span className="dim">{keys}</span>}
        </Radix.Content>
      </Radix.Portal>
    </Radix.Root>
  );
}

import type { LucideIcon } from 'lucide-react';
import type { ComponentProps, ReactNode } from 'react';
import './button.css';

export interface ButtonProps extends ComponentProps<'button'> {
  variant?: 'plain' | 'primary' | 'quiet';
  /** With no children, give an `aria-label` too. */
  icon?: LucideIcon;
}

export function Button({ variant = 'plain', icon: Icon, children, ...rest }: ButtonProps): ReactNode {
  return (
    <button type="button" {...rest} className={`button ${variant}${children ? '' : ' icon-only'}`}>
      {Icon && <Icon aria-hidden />}
      {children}
    </button>
  );
}

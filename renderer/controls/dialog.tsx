import { Dialog as Radix } from 'radix-ui';
import type { ReactNode } from 'react';
import './dialog.css';

interface DialogProps {
  title: string;
  description?: string;
  width?: number;
  /** The buttons at the foot. */
  actions: ReactNode;
  onClose(): void;
  children?: ReactNode;
}

/** A modal dialog, open for as long as it is rendered. */
export function Dialog({
  title,
  description,
  width = 460,
  actions,
  onClose,
  children,
}: DialogProps): ReactNode {
  return (
    <Radix.Root open onOpenChange={onClose}>
      <Radix.Portal>
        {/* Radix's own overlay injects a style sheet, which the content security policy forbids. */}
        <div className="dialog-backdrop">
          <Radix.Content
            className="dialog"
            style={{ width }}
            {...(description ? {} : { 'aria-describedby': undefined })}
          >
            <header>
              <Radix.Title>{title}</Radix.Title>
              {description && <Radix.Description className="dim">{description}</Radix.Description>}
            </header>
            <div className="dialog-body stack">{children}</div>
            <footer className="row">{actions}</footer>
          </Radix.Content>
        </div>
      </Radix.Portal>
    </Radix.Root>
  );
}

import { Dialog as Radix } from 'radix-ui';
import { useState, type KeyboardEvent, type ReactNode } from 'react';
import './dialog.css';

interface DialogProps {
  title: string;
  description?: string;
  width?: number;
  /** The buttons at the foot. */
  actions: ReactNode;
  onClose(): void;
  onKeyDown?(event: KeyboardEvent): void;
  children?: ReactNode;
}

/** A modal dialog, open for as long as it is rendered. */
export function Dialog({
  title,
  description,
  width = 460,
  actions,
  onClose,
  onKeyDown,
  children,
}: DialogProps): ReactNode {
  const [opener] = useState(() => document.activeElement);
  return (
    <Radix.Root open onOpenChange={onClose}>
      <Radix.Portal>
        <Radix.Overlay className="dialog-backdrop">
          <Radix.Content
            className="dialog"
            style={{ width }}
            onKeyDown={onKeyDown}
            onCloseAutoFocus={() => opener instanceof HTMLElement && opener.focus()}
            {...(description ? {} : { 'aria-describedby': undefined })}
          >
            <header>
              <Radix.Title>{title}</Radix.Title>
              {description && <Radix.Description className="dim">{description}</Radix.Description>}
            </header>
            <div className="dialog-body stack">{children}</div>
            <footer className="row">{actions}</footer>
          </Radix.Content>
        </Radix.Overlay>
      </Radix.Portal>
    </Radix.Root>
  );
}

import type { ReactNode } from 'react';
import './fields.css';

/** A row of a form. Its controls carry their own accessible names. */
export function Field({ label, children }: { label: string; children: ReactNode }): ReactNode {
  return (
    <div className="field row">
      <span className="dim">{label}</span>
      {children}
    </div>
  );
}

import type { ReactNode } from 'react';
import './fields.css';

interface CheckboxProps {
  checked: boolean;
  disabled?: boolean;
  onChange(checked: boolean): void;
  children: ReactNode;
}

export function Checkbox({ onChange, children, ...state }: CheckboxProps): ReactNode {
  return (
    <label className="checkbox row">
      <input type="checkbox" {...state} onChange={({ target }) => onChange(target.checked)} />
      {children}
    </label>
  );
}

import { ChevronDown } from 'lucide-react';
import type { ReactNode } from 'react';
import type { ChoiceProps } from './segmented';
import './fields.css';

export function Select<Value extends string>({
  label,
  options,
  value,
  onChange,
}: ChoiceProps<Value>): ReactNode {
  return (
    <span className="select fill">
      <select
        className="input"
        aria-label={label}
        value={value}
        onChange={({ target }) => onChange(target.value as Value)}
      >
        {Object.entries<string>(options).map(([option, name]) => (
          <option key={option} value={option}>
            {name}
          </option>
        ))}
      </select>
      <ChevronDown className="dim" />
    </span>
  );
}

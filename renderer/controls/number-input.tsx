import { useState, type KeyboardEvent, type ReactNode } from 'react';
import { clamp } from '../../common/numbers';
import './fields.css';

interface NumberInputProps {
  label: string;
  value: number | undefined;
  min: number;
  max: number;
  whole?: boolean;
  placeholder?: string;
  /** Reads what was typed, in place of taking it as a number. */
  parse?(text: string): number;
  onChange(value: number): void;
  /** Lets the field be left blank. */
  onClear?(): void;
}

/** Takes effect on Enter or on leaving. What is not a number is dropped, and what is out of range is brought in. */
export function NumberInput({
  label,
  value,
  min,
  max,
  whole,
  placeholder,
  parse = (text) => Number(text.replace(',', whole ? '' : '.')),
  onChange,
  onClear,
}: NumberInputProps): ReactNode {
  const [typed, setTyped] = useState<string | null>(null);

  function change(wanted: number): void {
    const next = clamp(whole ? Math.round(wanted) : wanted, min, max);
    if (!Number.isNaN(next) && next !== value) onChange(next);
  }

  function commit(): void {
    setTyped(null);
    if (typed?.trim()) change(parse(typed));
    else if (typed !== null) onClear?.();
  }

  function onKeyDown({ key, currentTarget }: KeyboardEvent<HTMLInputElement>): void {
    if (key === 'Enter' || (key === 'Escape' && typed === null)) currentTarget.blur();
    if (key === 'Escape') setTyped(null);
    if (whole && typed === null && (key === 'ArrowUp' || key === 'ArrowDown'))
      change((value ?? 0) + (key === 'ArrowUp' ? 1 : -1));
  }

  return (
    <input
      className="input number figures"
      inputMode={whole ? 'numeric' : 'decimal'}
      aria-label={label}
      placeholder={placeholder}
      value={typed ?? value ?? ''}
      onChange={({ target }) => setTyped(target.value)}
      onFocus={({ target }) => target.select()}
      onBlur={commit}
      onKeyDown={onKeyDown}
    />
  );
}

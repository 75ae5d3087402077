import type { ReactNode } from 'react';
import { MAX_SIDE } from '../../common/limits';
import type { Trim } from '../../common/settings';
import { Field } from '../controls/field';
import { NumberInput } from '../controls/number-input';

export const NO_TRIM: Trim = { top: 0, right: 0, bottom: 0, left: 0 };

const EDGES = { top: 'Top', bottom: 'Bottom', left: 'Left', right: 'Right' };

export function TrimField({ trim, onChange }: { trim: Trim; onChange(trim: Trim): void }): ReactNode {
  return (
    <>
      <Field label="Trim">
        {(Object.keys(EDGES) as (keyof Trim)[]).map((edge) => (
          <NumberInput
            key={edge}
            label={`Trim the ${edge}`}
            placeholder={EDGES[edge]}
            value={trim[edge] || undefined}
            min={0}
            max={MAX_SIDE}
            whole
            onChange={(pixels) => onChange({ ...trim, [edge]: pixels })}
            onClear={() => onChange({ ...trim, [edge]: 0 })}
          />
        ))}
      </Field>
      <p className="note under-field">In pixels. 8 at the bottom hide a tape's noisy edge.</p>
    </>
  );
}

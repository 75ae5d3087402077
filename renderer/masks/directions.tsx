import { ChevronRight } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Clip } from '../../common/api/state';
import { MAX_SIDE } from '../../common/limits';
import { MAX_REVEAL, type Borrow, type Directions, type MaskSource } from '../../common/masks/directions';
import type { Mask } from '../../common/masks/mask';
import { Button } from '../controls/button';
import { Checkbox } from '../controls/checkbox';
import { Field } from '../controls/field';
import { NumberInput } from '../controls/number-input';
import { Select } from '../controls/select';
import { showFailure } from '../notices/store';
import { changeSelected, MOST_GROWTH } from './actions';
import { exportFrame, importReference } from './reference';

const BORROW_NAMES: Record<Borrow, string> = {
  both: 'Frames on both sides',
  earlier: 'Earlier frames',
  later: 'Later frames',
  none: 'This frame alone',
};

const direct = (directions: Directions): void =>
  changeSelected('Adjust', (mask) => ({ ...mask, ...directions }));

function SourceFields({ source }: { source: MaskSource }): ReactNode {
  const offset = { min: -MAX_SIDE, max: MAX_SIDE, whole: true };
  switch (source.kind) {
    case 'clone':
      return (
        <Field label="Copy from">
          <NumberInput
            label="Pixels to the right"
            value={source.dx}
            {...offset}
            onChange={(dx) => direct({ source: { ...source, dx } })}
          />
          <NumberInput
            label="Pixels down"
            value={source.dy}
            {...offset}
            onChange={(dy) => direct({ source: { ...source, dy } })}
          />
          <span className="dim">px</span>
        </Field>
      );
    case 'reveal':
      return (
        <Field label="Reveal from">
          <NumberInput
            label="Frames later"
            value={source.offset}
            min={-MAX_REVEAL}
            max={MAX_REVEAL}
            whole
            onChange={(offset) => direct({ source: { ...source, offset } })}
          />
          <span className="dim">frames later</span>
        </Field>
      );
    case 'reference':
      return (
        <Field label="Reference">
          <span className="fill dim figures">Frame {source.frame}</span>
          <Button onClick={() => direct({ source: undefined })}>Remove</Button>
        </Field>
      );
  }
}

/** How the selected masks are repaired. A field shows the first mask's value, and sets all of them. */
export function DirectionFields({ clip, masks }: { clip: Clip; masks: Mask[] }): ReactNode {
  const [{ id, source, feather = 0, borrow = 'both', grain }] = masks;
  if (masks.some((mask) => mask.role !== 'damage' || mask.source?.kind !== source?.kind)) return null;
  const featherField = (
    <Field label="Feather">
      <NumberInput
        label="Feather"
        value={feather}
        min={0}
        max={MOST_GROWTH}
        whole
        onChange={(feather) => direct({ feather })}
      />
      <span className="dim">px all round</span>
    </Field>
  );
  if (source) {
    return (
      <>
        {masks.length === 1 && <SourceFields source={source} />}
        {featherField}
      </>
    );
  }
  return (
    <details className="advanced">
      <summary className="row">
        <ChevronRight />
        How it is repaired
      </summary>
      <div className="stack">
        <Checkbox checked={masks.every(({ fit }) => fit)} onChange={(fit) => direct({ fit })}>
          Fit to damage
        </Checkbox>
        {featherField}
        <Field label="Borrow from">
          <Select
            label="Borrow from"
            options={BORROW_NAMES}
            value={borrow}
            onChange={(borrow) => direct({ borrow })}
          />
        </Field>
        <Field label="Own grain">
          <NumberInput
            label="Own grain"
            value={grain === undefined ? undefined : Math.round(100 * grain)}
            placeholder={String(Math.round(100 * clip.settings.grain))}
            min={0}
            max={100}
            whole
            onChange={(percent) => direct({ grain: percent / 100 })}
            onClear={() => direct({ grain: undefined })}
          />
          <span className="dim">%</span>
        </Field>
        {masks.length === 1 && (
          <div className="row tight spread" role="group" aria-label="Reference frame">
            <Button onClick={() => exportFrame(clip).catch(showFailure)}>Export frame…</Button>
            <Button onClick={() => importReference(clip, id).catch(showFailure)}>Use retouched…</Button>
          </div>
        )}
      </div>
    </details>
  );
}

import { TriangleAlert } from 'lucide-react';
import { useEffect, type ReactNode } from 'react';
import type { Clip } from '../../common/api/state';
import type { Detected } from '../../common/clip';
import {
  rateNear,
  ratioIn,
  reduced,
  type Interpretation,
  type Ratio,
  type Scan,
} from '../../common/interpretation';
import { Field } from '../controls/field';
import { NumberInput } from '../controls/number-input';
import { Select } from '../controls/select';
import { host } from '../host';
import { showFailure } from '../notices/store';
import './interpretation-panel.css';

const SCANS: Record<Scan, string> = {
  progressive: 'Progressive',
  'top-first': 'Top first',
  'bottom-first': 'Bottom first',
};
const SHAPES = ['4:3', '16:9', '1.37:1', '1.66:1', '1.85:1', '2.39:1'];
const GAPS = { hold: 'Repeat the frame before', rebuild: 'Rebuild them' };
const PULLDOWN = {
  hard: 'Film with 3:2 pulldown. An export to share removes it.',
  soft: 'Film with pulldown flags. Its own frames are shown.',
};

const valueOf = ({ num, den }: Ratio): number => num / den;
const rounded = (value: number, digits: number): number => Number(value.toFixed(digits));

const shapeName = (shape: number): string =>
  SHAPES.find((name) => Math.abs(valueOf(ratioIn(name) as Ratio) / shape - 1) < 0.003) ??
  `${rounded(shape, 2)}:1`;

function Fields({ clip, detected }: { clip: Clip; detected: Detected }): ReactNode {
  const { interpretation, info } = clip;
  const { scan, rate, aspect, gaps = 'hold' } = interpretation;
  const change = (part: Interpretation): void =>
    void host
      .call('clips.interpret', { clipId: clip.id, interpretation: { ...interpretation, ...part } })
      .catch(showFailure);

  const { width, height } = info.layout;
  const shape = aspect ? shapeName(valueOf(aspect)) : 'auto';
  const shapes: Record<string, string> = {
    auto: `Auto: ${shapeName((detected.pixelAspect * width) / height)}`,
    ...Object.fromEntries([...SHAPES, ...(aspect ? [shape] : [])].map((name) => [name, name])),
    ...(detected.pixelAspect !== 1 && { square: 'Square pixels' }),
  };
  return (
    <>
      <Field label="Scan">
        <Select
          label="Scan"
          options={{ auto: `Auto: ${SCANS[detected.scan].toLowerCase()}`, ...SCANS }}
          value={scan ?? 'auto'}
          onChange={(chosen) => change({ scan: chosen === 'auto' ? undefined : chosen })}
        />
      </Field>
      {detected.pulldown && <p className="note">{PULLDOWN[detected.pulldown]}</p>}
      <Field label="Rate">
        <NumberInput
          label="Frames a second"
          value={rate && rounded(valueOf(rate), 3)}
          placeholder={`${rounded(detected.frameRate, 3)}`}
          min={0.1}
          max={1000}
          onChange={(fps) => change({ rate: rateNear(fps) })}
          onClear={() => change({ rate: undefined })}
        />
        <span className="note">{rate ? `was ${rounded(detected.frameRate, 3)}` : 'frames a second'}</span>
      </Field>
      <Field label="Shape">
        <Select
          label="Shape"
          options={shapes}
          value={shape}
          onChange={(chosen) =>
            change({ aspect: chosen === 'square' ? reduced(width, height) : ratioIn(chosen) })
          }
        />
      </Field>
      {gaps !== 'close' && !!info.missing?.length && (
        <Field label="Gaps">
          <Select label="Missing frames" options={GAPS} value={gaps} onChange={(gaps) => change({ gaps })} />
        </Field>
      )}
    </>
  );
}

/** What Lacuna has made of a clip, and the user's corrections to that. */
export function InterpretationPanel({ clip }: { clip: Clip }): ReactNode {
  const { id: clipId, missing, interpretation } = clip;
  const { detected, warnings = [] } = clip.info;
  useEffect(() => {
    // A clip of an older project has not been looked at in this way.
    if (!detected && !missing) host.call('clips.interpret', { clipId, interpretation }).catch(showFailure);
  }, [clipId, missing, interpretation, detected]);
  if (!detected || missing) return null;
  return (
    <section className="interpretation panel-foot stack" aria-label="Interpretation">
      <h2 className="truncate">How {clip.name} is read</h2>
      <Fields clip={clip} detected={detected} />
      {warnings.map((warning) => (
        <p key={warning} className="note source-warning">
          <TriangleAlert />
          {warning}
        </p>
      ))}
    </section>
  );
}

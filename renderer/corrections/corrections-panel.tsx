import type { ReactNode } from 'react';
import type { Clip } from '../../common/api/state';
import {
  Corrections,
  CORRECTIONS,
  correctionsIn,
  isAnyOn,
  strengthsAt,
  withShot,
  type Correction,
} from '../../common/corrections';
import { contains } from '../../common/frames';
import { Checkbox } from '../controls/checkbox';
import { Field } from '../controls/field';
import { formatPercent } from '../controls/format';
import { Segmented } from '../controls/segmented';
import { Slider } from '../controls/slider';
import { shotAt, wholeClip } from '../playback/ranges';
import { playhead, usePlayback } from '../playback/store';
import { setCorrections } from './actions';

const NAMES: Record<Correction, string> = {
  deflicker: 'Deflicker',
  stabilise: 'Stabilise',
  denoise: 'Denoise',
};

const describe = (strength: number): string => (strength > 0 ? formatPercent(strength) : 'Off');

/** The strengths at the playhead: its shot's own if it has any, and otherwise the clip's. */
export function CorrectionsPanel({ clip }: { clip: Clip }): ReactNode {
  const corrections = clip.settings.corrections ?? Corrections.parse({});
  const { shots, edges } = corrections;
  const own = usePlayback(({ frame }) => shots.findIndex(({ range }) => contains(range, frame)));
  const shot = own < 0 ? undefined : shots[own];
  const strengths = strengthsAt({ ...corrections, shots: shot ? [shot] : [] }, shot?.range.from ?? 0);
  const others = shots.length - Number(!!shot);

  function setOwn(isOwn: boolean): void {
    const range = shot?.range ?? shotAt(playhead(), clip.cuts ?? [], clip.info.frameCount);
    setCorrections(clip, withShot(corrections, range, isOwn ? strengths : undefined));
  }

  function setStrength(name: Correction, strength: number): void {
    const changed = { ...strengths, [name]: strength };
    setCorrections(clip, shot ? withShot(corrections, shot.range, changed) : { ...corrections, ...changed });
  }

  return (
    <section className="stack">
      <h2>{shot ? 'Corrections of this shot' : 'Corrections of this clip'}</h2>
      {CORRECTIONS.map((name) => (
        <Field key={name} label={NAMES[name]}>
          <Slider
            label={NAMES[name]}
            value={strengths[name]}
            min={0}
            max={1}
            step={0.05}
            describe={describe}
            onCommit={(strength) => setStrength(name, strength)}
          />
        </Field>
      ))}
      {correctionsIn(corrections, wholeClip(clip)).includes('stabilise') && (
        <Field label="Edges">
          <Segmented
            label="Edges"
            options={{ fill: 'Fill in', crop: 'Crop' }}
            value={edges}
            onChange={(chosen) => setCorrections(clip, { ...corrections, edges: chosen })}
          />
        </Field>
      )}
      {(shot || !!clip.cuts?.length) && (
        <Checkbox checked={!!shot} onChange={setOwn}>
          This shot has its own strengths
        </Checkbox>
      )}
      <p className="note">
        {isAnyOn(strengths) ? 'The whole picture changes.' : 'With all off, only the damage changes.'}
        {others > 0 &&
          (others === 1 ? ' Another shot has its own strengths.' : ` ${others} other shots have their own.`)}
      </p>
    </section>
  );
}

import { ScanSearch } from 'lucide-react';
import { useMemo, useState, type ReactNode } from 'react';
import type { Clip } from '../../common/api/state';
import type { FindingKind } from '../../common/masks/mask';
import { DamageKind, type DetectSettings } from '../../common/settings';
import { Button } from '../controls/button';
import { Checkbox } from '../controls/checkbox';
import { Field } from '../controls/field';
import { formatCount, formatPercent } from '../controls/format';
import { Segmented } from '../controls/segmented';
import { Slider } from '../controls/slider';
import { useMasks } from '../masks/store';
import { showFailure } from '../notices/store';
import { SCOPE_NAMES, type Scope } from '../playback/ranges';
import { usePlayback } from '../playback/store';
import { updateClip } from '../project/store';
import { search } from './actions';
import { trySettings, useFind } from './store';

const KINDS: Record<FindingKind, string> = {
  dust: 'Dust, hairs and dropouts',
  scratch: 'Scratches',
  pixels: 'Dead and hot pixels',
  dropout: 'Tape dropouts',
  frame: 'Whole bad frames',
  overlay: 'Logos and date stamps',
};

function TrialResult(): ReactNode {
  const frame = usePlayback((state) => state.frame);
  const proposed = useFind((state) => state.proposed);
  if (proposed?.frame !== frame) return 'Looking at this frame…';
  return (
    proposed.failure ?? `A search would mark ${formatCount(proposed.masks.length, 'place')} in this frame.`
  );
}

function Review(): ReactNode {
  const masks = useMasks();
  const findings = useMemo(() => masks.index.all().flatMap(({ finding }) => finding ?? []), [masks]);
  if (findings.length === 0) return null;
  const rejected = findings.filter((finding) => finding.rejected).length;
  return (
    <section className="stack">
      <h2 className="figures">
        {formatCount(findings.length - rejected, 'finding')}
        {rejected > 0 && <span className="dim">, {rejected} rejected</span>}
      </h2>
      <p className="note">
        Findings are outlined in yellow. Click one with the Select tool to reject it: its pixels come back,
        and later searches leave it alone. <kbd>↑</kbd> and <kbd>↓</kbd> go to the damaged frames.
      </p>
    </section>
  );
}

export function FindPanel({ clip }: { clip: Clip }): ReactNode {
  const { detect, info, missing } = clip;
  const trying = useFind(({ trial }) => trial !== null);
  const searching = useFind((state) => state.searching);
  const [scope, setScope] = useState<Scope>('clip');

  const attempt = (change: Partial<DetectSettings>): void => trySettings({ ...detect, ...change });
  const store = (change: Partial<DetectSettings>): void =>
    updateClip(clip, { detect: { ...detect, ...change } });

  function toggle(kind: DamageKind, on: boolean): void {
    const find = DamageKind.options.filter((other) => (other === kind ? on : detect.find.includes(other)));
    attempt({ find });
    store({ find });
  }

  return (
    <div className="panel-form">
      <section className="stack">
        <h2>Look for</h2>
        {DamageKind.options.map((kind) => (
          <Checkbox
            key={kind}
            checked={detect.find.includes(kind)}
            disabled={detect.find.join() === kind}
            onChange={(on) => toggle(kind, on)}
          >
            {KINDS[kind]}
          </Checkbox>
        ))}
        <Field label="Sensitivity">
          <Slider
            label="Sensitivity"
            value={detect.sensitivity}
            min={0}
            max={1}
            step={0.01}
            describe={formatPercent}
            onChange={(sensitivity) => attempt({ sensitivity })}
            onCommit={(sensitivity) => store({ sensitivity })}
          />
        </Field>
        <Field label="Largest">
          {/* By the square root, since most specks are small. */}
          <Slider
            label="Largest size"
            value={Math.sqrt(detect.largest)}
            min={0.05}
            max={1}
            step={0.01}
            describe={(root) => `${Math.ceil(root ** 2 * info.layout.height)} px`}
            onChange={(root) => attempt({ largest: root ** 2 })}
            onCommit={(root) => store({ largest: root ** 2 })}
          />
        </Field>
        <Checkbox checked={trying} onChange={(on) => trySettings(on ? detect : null)}>
          Preview on this frame
        </Checkbox>
        <p className="note">{trying ? <TrialResult /> : 'Outlines what these settings would find.'}</p>
      </section>
      <section className="stack">
        <h2>Search in</h2>
        <Segmented label="Search in" options={SCOPE_NAMES} value={scope} onChange={setScope} />
        <Button
          icon={ScanSearch}
          disabled={searching || missing}
          onClick={() => search(clip, scope).catch(showFailure)}
        >
          Search
        </Button>
      </section>
      <Review />
    </div>
  );
}

import { ChevronRight } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Clip } from '../../common/api/state';
import type { Preset, RestoreSettings } from '../../common/settings';
import { Field } from '../controls/field';
import { formatPercent } from '../controls/format';
import { Segmented } from '../controls/segmented';
import { Slider } from '../controls/slider';
import { CorrectionsPanel } from '../corrections/corrections-panel';
import { updateClip } from '../project/store';
import { Advanced } from './advanced';
import { CacheSettings } from './cache-settings';
import './settings-panel.css';

const PRESETS: Record<Preset, string> = { fast: 'Fast', balanced: 'Balanced', best: 'Best' };

export function SettingsPanel({ clip }: { clip: Clip }): ReactNode {
  const { settings } = clip;
  const change = (part: Partial<RestoreSettings>): void =>
    updateClip(clip, { settings: { ...settings, ...part } });
  return (
    <div className="panel-form">
      <section className="stack">
        <h2>Repair of this clip</h2>
        <Field label="Preset">
          <Segmented
            label="Preset"
            options={PRESETS}
            value={settings.preset}
            onChange={(preset) => change({ preset })}
          />
        </Field>
        <Field label="Grain">
          <Slider
            label="Grain"
            value={settings.grain}
            min={0}
            max={1}
            step={0.05}
            describe={formatPercent}
            onCommit={(grain) => change({ grain })}
          />
        </Field>
        <p className="note">At 100%, a patch gets as much grain as the picture around it.</p>
      </section>
      <CorrectionsPanel clip={clip} />
      <details className="advanced">
        <summary className="row">
          <span className="fill">Advanced</span>
          <ChevronRight className="dim" />
        </summary>
        <Advanced clipId={clip.id} settings={settings} onChange={change} />
      </details>
      <CacheSettings />
    </div>
  );
}

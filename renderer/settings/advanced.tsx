import type { ReactNode } from 'react';
import type { Activation, Backend, Method, RestoreSettings, SolverSettings } from '../../common/settings';
import { Field } from '../controls/field';
import { NumberInput } from '../controls/number-input';
import { Select } from '../controls/select';
import { jobsOf, useProject } from '../project/store';
import { usePreview } from '../viewer/preview-store';
import { ConvergencePlot } from './convergence-plot';

const METHODS: Record<Method, string> = {
  auto: 'QNTTNN on tubes',
  guess: 'Motion alone',
  paper: 'QNTTNN, whole frames',
  nttnn: 'NTTNN, whole frames',
  tnn: 'TNN, whole frames',
};
const BACKENDS: Record<Backend, string> = {
  auto: 'Automatic',
  simd: 'Processor (SIMD)',
  gpu: 'Graphics (gpu.js)',
};
const ACTIVATIONS: Record<Activation | 'auto', string> = {
  auto: 'Automatic',
  tanh: 'tanh',
  sigmoid: 'Sigmoid',
  relu: 'ReLU',
  elu: 'ELU',
  swish: 'Swish',
};
const WEIGHT = { min: 1e-6, max: 1e6 };
const PARAMETERS = [
  { name: 'rank', label: 'Rank', min: 1, max: 256, whole: true },
  { name: 'iterations', label: 'Iterations', min: 1, max: 10_000, whole: true },
  { name: 'alpha', label: 'Alpha', ...WEIGHT },
  { name: 'beta', label: 'Beta', ...WEIGHT },
  { name: 'rho', label: 'Rho', ...WEIGHT },
  { name: 'tolerance', label: 'Tolerance', min: 0, max: 1 },
] as const;

interface AdvancedProps {
  clipId: string;
  settings: RestoreSettings;
  onChange(part: Partial<RestoreSettings>): void;
}

function LastRun({ clipId }: { clipId: string }): ReactNode {
  const ofFrame = usePreview(({ repair }) => repair?.report);
  const ofJob = useProject(
    (state) => jobsOf(state).findLast((job) => job.clipId === clipId && job.report)?.report,
  );
  const report = ofFrame ?? ofJob;
  if (!report)
    return <p className="note">Once the solver has run, its back end and its convergence show here.</p>;
  return (
    <>
      <Field label="Ran on">{report.backend}</Field>
      {report.fallback && <p className="note">{report.fallback}</p>}
      {report.convergence.length > 0 && <ConvergencePlot changes={report.convergence} />}
    </>
  );
}

export function Advanced({ clipId, settings, onChange }: AdvancedProps): ReactNode {
  const { method, backend, solver } = settings;
  function setSolver(part: SolverSettings): void {
    const given = Object.entries({ ...solver, ...part }).filter(([, value]) => value !== undefined);
    onChange({ solver: Object.fromEntries(given) });
  }

  return (
    <div className="stack">
      <Field label="Method">
        <Select label="Method" options={METHODS} value={method} onChange={(method) => onChange({ method })} />
      </Field>
      <Field label="Back end">
        <Select
          label="Back end"
          options={BACKENDS}
          value={backend}
          onChange={(backend) => onChange({ backend })}
        />
      </Field>
      <Field label="Activation">
        <Select
          label="Activation"
          options={ACTIVATIONS}
          value={solver.activation ?? 'auto'}
          onChange={(chosen) => setSolver({ activation: chosen === 'auto' ? undefined : chosen })}
        />
      </Field>
      <div className="parameters">
        {PARAMETERS.map(({ name, ...input }) => (
          <div key={name}>
            <span className="note">{input.label}</span>
            <NumberInput
              {...input}
              value={solver[name]}
              placeholder="Auto"
              onChange={(value) => setSolver({ [name]: value })}
              onClear={() => setSolver({ [name]: undefined })}
            />
          </div>
        ))}
      </div>
      <LastRun clipId={clipId} />
    </div>
  );
}

import { LayoutGrid, Scan, ScanSearch } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import type { Clip, Job } from '../../common/api/state';
import { isUnfinished } from '../../common/api/work-in-hand';
import type { FindingKind } from '../../common/masks/mask';
import { DamageKind, type DetectSettings } from '../../common/settings';
import { kindsFor, type Medium } from '../../common/survey';
import { CommandButton } from '../commands/command-button';
import { Button } from '../controls/button';
import { Checkbox } from '../controls/checkbox';
import { Field } from '../controls/field';
import { formatCount } from '../controls/format';
import { ProgressBar } from '../controls/progress-bar';
import { Segmented } from '../controls/segmented';
import { Select } from '../controls/select';
import { Slider } from '../controls/slider';
import { host } from '../host';
import { FINDING_NAMES } from '../masks/appearance';
import { useTally } from '../masks/findings';
import { useMasks } from '../masks/store';
import { showFailure } from '../notices/store';
import type { Scope } from '../playback/ranges';
import { usePlayback } from '../playback/store';
import { clipsOf, jobsOf, updateClip, useProject } from '../project/store';
import { describeStatus } from '../queue/describe';
import { openReview } from '../review/store';
import { useTools } from '../tools/store';
import { search } from './actions';
import { KIND_NAMES, MEDIUM_NAMES, mediumOf } from './kinds';
import { Sensitivity } from './sensitivity';
import { trySettings, useFind } from './store';

const SCOPES = { clip: 'The whole clip', shot: 'This shot', range: 'From in to out', frame: 'This frame' };

function TrialResult(): ReactNode {
  const frame = usePlayback((state) => state.frame);
  const proposed = useFind((state) => state.proposed);
  if (proposed?.frame !== frame) return 'Looking at this frame…';
  return (
    proposed.failure ?? `A search would mark ${formatCount(proposed.masks.length, 'place')} in this frame.`
  );
}

function Findings(): ReactNode {
  const { unreviewed, accepted, rejected, proposed, belowThreshold } = useTally();
  if (unreviewed + accepted + rejected + belowThreshold === 0) return null;
  const counts = { 'to review': unreviewed, rejected, 'more at a higher sensitivity': belowThreshold };
  return (
    <section className="stack">
      <div className="row">
        <h2 className="fill figures">{formatCount(unreviewed + accepted, 'finding')}</h2>
        <CommandButton id="review" icon={LayoutGrid} variant={unreviewed > 0 ? 'primary' : 'plain'}>
          Review
        </CommandButton>
      </div>
      <p className="note figures">
        {Object.entries(counts)
          .flatMap(([name, count]) => (count > 0 ? `${count.toLocaleString('en')} ${name}` : []))
          .join(' · ') || 'All are reviewed.'}
      </p>
      {(Object.entries(proposed) as [FindingKind, number][]).map(([kind, count]) => (
        <Button key={kind} onClick={() => openReview({ kind })}>
          Decide on {formatCount(count, FINDING_NAMES[kind])}
        </Button>
      ))}
    </section>
  );
}

function Searching({ job }: { job: Job }): ReactNode {
  const paused = useProject(({ app }) => app?.project?.queuePaused ?? false);
  return (
    <div className="row">
      <div className="fill searching">
        <p className="note truncate figures">{describeStatus(job, paused)}</p>
        <ProgressBar label="Search" progress={job.progress} />
      </div>
      <Button onClick={() => host.call('queue.cancel', { jobId: job.id }).catch(showFailure)}>Stop</Button>
    </div>
  );
}

export function FindPanel({ clip }: { clip: Clip }): ReactNode {
  const { detect, info, missing } = clip;
  const trying = useFind(({ trial }) => trial !== null);
  const job = useProject((state) =>
    jobsOf(state).find((job) => job.clipId === clip.id && job.search && isUnfinished(job)),
  );
  const clipCount = useProject((state) => clipsOf(state).length);
  const hasFindings = useTally(({ unreviewed }) => unreviewed > 0);
  const frame = usePlayback((state) => state.frame);
  const hasRegion = useMasks(({ index }) =>
    index.at(frame).some(({ role, hidden }) => role === 'search' && !hidden),
  );
  const drawsRegion = useTools(({ tool }) => tool === 'region');
  const [scope, setScope] = useState<Scope | 'all'>('clip');
  const scopes = { ...SCOPES, ...(clipCount > 1 && { all: `All ${clipCount} clips` }) } as Record<
    typeof scope,
    string
  >;

  const attempt = (change: Partial<DetectSettings>): void => trySettings({ ...detect, ...change });
  const store = (change: Partial<DetectSettings>): void =>
    updateClip(clip, { detect: { ...detect, ...change } });

  function lookFor(find: DamageKind[]): void {
    attempt({ find });
    store({ find });
  }

  return (
    <>
      <div className="panel-form">
        <Findings />
        <section className="stack">
          <Field label="Look for">
            <Segmented
              label="Starting point"
              options={MEDIUM_NAMES}
              value={mediumOf(detect.find) ?? ('' as Medium)}
              onChange={(medium) => lookFor(kindsFor(medium))}
            />
          </Field>
          <div className="checklist">
            {DamageKind.options.map((kind) => (
              <Checkbox
                key={kind}
                checked={detect.find.includes(kind)}
                disabled={detect.find.join() === kind}
                onChange={(on) =>
                  lookFor(
                    DamageKind.options.filter((other) => (other === kind ? on : detect.find.includes(other))),
                  )
                }
              >
                {KIND_NAMES[kind]}
              </Checkbox>
            ))}
          </div>
          <Field label="Sensitivity">
            <Sensitivity
              clip={clip}
              onChange={(sensitivity) => (trying || !hasFindings) && attempt({ sensitivity })}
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
          <Field label="Where">
            <span className="fill truncate">{hasRegion ? 'In the search region' : 'The whole picture'}</span>
            <CommandButton id="tool.region" icon={Scan} label="Draw a search region" pressed={drawsRegion} />
          </Field>
          <Checkbox checked={trying} onChange={(on) => trySettings(on ? detect : null)}>
            Preview on this frame
          </Checkbox>
          <p className="note">
            {trying ? <TrialResult /> : 'Outlines in blue what these settings would find.'}
          </p>
        </section>
      </div>
      <div className="panel-foot">
        {job ? (
          <Searching job={job} />
        ) : (
          <div className="row">
            <Select label="Search in" options={scopes} value={scope} onChange={setScope} />
            <Button
              variant={hasFindings && !trying ? 'plain' : 'primary'}
              icon={ScanSearch}
              disabled={missing}
              onClick={() => search(clip, scope).catch(showFailure)}
            >
              Search
            </Button>
          </div>
        )}
      </div>
    </>
  );
}

import { LoaderCircle, Share, WandSparkles } from 'lucide-react';
import { useCallback, useState, type ReactNode } from 'react';
import type { Clip } from '../../common/api/state';
import { isUnfinished } from '../../common/api/work-in-hand';
import { CORRECTIONS, isAnyOn, strengthsAt } from '../../common/corrections';
import type { Need, Survey } from '../../common/survey';
import { Button } from '../controls/button';
import { Checkbox } from '../controls/checkbox';
import { nameOf } from '../controls/format';
import { ProgressBar } from '../controls/progress-bar';
import { useAnswer } from '../controls/use-answer';
import { switchOn } from '../corrections/actions';
import { host } from '../host';
import { showFailure } from '../notices/store';
import { jobsOf, updateClip, useProject } from '../project/store';
import { revealsOf } from '../queue/actions';
import { describeStatus } from '../queue/describe';
import { useShell } from '../shell/store';
import { whenPreviewed } from '../viewer/preview-store';
import { Card } from './card';
import { changesWholePicture, cleanUp, NEED_NAMES, saveToShare } from './offer';
import { useSampleHint } from './sample';

const close = (clip: Clip): void => updateClip(clip, { offer: 'closed' });

function SampleHint({ clip }: { clip: Clip }): ReactNode {
  return (
    <Card title="Before and after" onClose={() => useSampleHint.setState({ clipId: null })}>
      <p className="dim">
        Drag the divider across the dust and the scratch, or press <kbd>Space</kbd> to play. Paint over
        anything, and it is rebuilt from the frames around it.
      </p>
      {!isAnyOn(strengthsAt(clip.settings.corrections, 0)) && (
        <Button onClick={() => switchOn(clip, CORRECTIONS)}>Remove flicker, shake and grain</Button>
      )}
    </Card>
  );
}

function Looking({ clip }: { clip: Clip }): ReactNode {
  const clipId = clip.id;
  const { failure } = useAnswer(
    useCallback(
      (signal) => whenPreviewed().then(() => host.call('clips.survey', { clipId }, { signal })),
      [clipId],
    ),
  );
  return (
    <Card title="What does it need?" onClose={() => close(clip)}>
      <p className="row dim message">
        {!failure && <LoaderCircle className="spin" />}
        {failure ?? 'Looking at parts of the clip…'}
      </p>
    </Card>
  );
}

function Offer({ clip, survey: { medium, needs } }: { clip: Clip; survey: Survey }): ReactNode {
  const [unticked, setUnticked] = useState<Need[]>([]);
  const chosen = needs.filter((need) => !unticked.includes(need));
  if (needs.length === 0) {
    return (
      <Card title="This clip looks clean" onClose={() => close(clip)}>
        <p className="dim">Lacuna looked only at parts of it. Find damage searches every frame.</p>
      </Card>
    );
  }
  return (
    <Card title={`This ${medium} seems to have`} onClose={() => close(clip)}>
      <div className="checklist">
        {needs.map((need) => (
          <Checkbox
            key={need}
            checked={chosen.includes(need)}
            onChange={(on) =>
              setUnticked(on ? unticked.filter((other) => other !== need) : [...unticked, need])
            }
          >
            <span className="fill">{NEED_NAMES[need]}</span>
            {changesWholePicture(need) && <span className="note">whole picture</span>}
          </Checkbox>
        ))}
      </div>
      <Button
        variant="primary"
        icon={WandSparkles}
        disabled={chosen.length === 0}
        onClick={() => cleanUp(clip, chosen).catch(showFailure)}
      >
        Clean up
      </Button>
    </Card>
  );
}

function Sharing({ clip }: { clip: Clip }): ReactNode {
  const jobs = useProject(jobsOf).filter(({ clipId }) => clipId === clip.id);
  const paused = useProject(({ app }) => app?.project?.queuePaused ?? false);
  const saving = jobs.findLast(
    ({ output, status }) => output && status !== 'cancelled' && status !== 'failed',
  );
  const working = jobs.find(({ status }) => status === 'running') ?? jobs.find(isUnfinished);

  if (saving?.output && saving.status === 'done') {
    return (
      <Card title="Your copy is ready" onClose={() => close(clip)}>
        <p className="dim message" title={saving.output.path}>
          {revealsOf(saving).length > 0 ? nameOf(saving.output.path) : saving.output.path}
        </p>
        <div className="row">
          {revealsOf(saving).map(({ label, run }, i) => (
            <Button
              key={label}
              variant={i === 0 ? 'primary' : 'plain'}
              onClick={() => run().catch(showFailure)}
            >
              {label}
            </Button>
          ))}
        </div>
      </Card>
    );
  }
  return (
    <Card title={saving ? 'Saving your copy' : 'Before and after'} onClose={() => close(clip)}>
      <p className="dim">
        {saving
          ? 'You can look around meanwhile. If you quit, it goes on at the next start.'
          : 'Drag the divider to compare. Your original is never changed.'}
      </p>
      {working && (
        <div className="searching">
          <p className="note figures">{describeStatus(working, paused)}</p>
          <ProgressBar label="Cleaning up" progress={working.progress} />
        </div>
      )}
      {!saving && (
        <Button variant="primary" icon={Share} onClick={() => saveToShare(clip).catch(showFailure)}>
          Save a copy to share
        </Button>
      )}
    </Card>
  );
}

/** A card above the list of masks, that takes a new clip from its opening to a file in two presses. */
export function FirstSteps({ clip }: { clip: Clip }): ReactNode {
  const hinted = useSampleHint(({ clipId }) => clipId === clip.id);
  const inSight = useShell(({ panel }) => panel === 'masks' || panel === 'clips');
  if (clip.missing) return null;
  const { offer, survey } = clip;
  return (
    <div hidden={!inSight}>
      {hinted && <SampleHint clip={clip} />}
      {offer === 'open' && (survey ? <Offer key={clip.id} {...{ clip, survey }} /> : <Looking clip={clip} />)}
      {offer === 'taken' && <Sharing clip={clip} />}
    </div>
  );
}

import { Ban, Check, Copy, Crosshair, Diamond, Eye, EyeOff, Trash2, type LucideIcon } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Clip } from '../../common/api/state';
import type { FrameRange } from '../../common/frames';
import type { Mask } from '../../common/masks/mask';
import { reviewOf, withReview, type Review } from '../../common/masks/review';
import { CommandButton } from '../commands/command-button';
import { Button } from '../controls/button';
import { Field } from '../controls/field';
import { formatCount } from '../controls/format';
import { NumberInput } from '../controls/number-input';
import { Tooltip } from '../controls/tooltip';
import { SCOPE_NAMES, type Scope } from '../playback/ranges';
import { usePlayback } from '../playback/store';
import { changeSelected, MOST_GROWTH, requireRange } from './actions';
import { appearanceOf } from './appearance';
import { RepairConfidence } from './confidence';
import { DirectionFields } from './directions';
import { hasKeyframe } from './transform';

const retime = (change: (frames: FrameRange) => FrameRange): void =>
  changeSelected('Retime', (mask) => ({ ...mask, frames: change(mask.frames) }));

export function Inspector({ clip, masks }: { clip: Clip; masks: Mask[] }): ReactNode {
  const onKeyframe = usePlayback(({ frame }) => masks.every((mask) => hasKeyframe(mask, frame)));
  /** Undefined, which leaves the field blank, where the masks differ. */
  const shared = (read: (mask: Mask) => number): number | undefined =>
    masks.every((mask) => read(mask) === read(masks[0])) ? read(masks[0]) : undefined;
  const frameLimits = { min: 0, max: clip.info.frameCount - 1, whole: true };

  function reviewButton(label: string, icon: LucideIcon, review: Review): ReactNode {
    const pressed = masks.every(({ finding }) => finding && reviewOf(finding) === review);
    const toggle = (): void =>
      changeSelected(pressed ? 'Reopen' : label, (mask) => withReview(mask, pressed ? 'unreviewed' : review));
    return (
      <Tooltip label={label}>
        <Button variant="quiet" icon={icon} aria-label={label} aria-pressed={pressed} onClick={toggle} />
      </Tooltip>
    );
  }

  function applyTo(scope: Scope): void {
    const range = requireRange(scope, clip);
    if (range) retime(() => range);
  }

  return (
    <section className="inspector stack" aria-label="Selected masks">
      <header className="row tight">
        <h2 className="fill truncate">
          {masks.length === 1 ? appearanceOf(masks[0]).name : formatCount(masks.length, 'mask')}
        </h2>
        {masks.every(({ finding }) => finding) && (
          <>
            {reviewButton('Accept', Check, 'accepted')}
            {reviewButton('Reject', Ban, 'rejected')}
          </>
        )}
        <CommandButton id="masks.hide" icon={masks.every(({ hidden }) => hidden) ? EyeOff : Eye} />
        <CommandButton id="masks.copy" icon={Copy} />
        <CommandButton id="masks.delete" icon={Trash2} />
      </header>
      <Field label="Frames">
        <NumberInput
          label="First frame"
          value={shared(({ frames }) => frames.from)}
          {...frameLimits}
          onChange={(from) => retime(({ to }) => ({ from, to: Math.max(to, from + 1) }))}
        />
        <span className="dim">to</span>
        <NumberInput
          label="Last frame"
          value={shared(({ frames }) => frames.to - 1)}
          {...frameLimits}
          onChange={(last) => retime(({ from }) => ({ from: Math.min(from, last), to: last + 1 }))}
        />
      </Field>
      <div className="row tight spread" role="group" aria-label="Retime to">
        {(Object.keys(SCOPE_NAMES) as Scope[]).map((scope) => (
          <Button key={scope} onClick={() => applyTo(scope)}>
            {SCOPE_NAMES[scope]}
          </Button>
        ))}
      </div>
      <Field label="Grow">
        <NumberInput
          label="Grow"
          value={shared(({ grow }) => grow)}
          min={-MOST_GROWTH}
          max={MOST_GROWTH}
          whole
          onChange={(grow) => changeSelected('Resize', (mask) => ({ ...mask, grow }))}
        />
        <span className="dim">px all round</span>
      </Field>
      <Field label="Keyframes">
        <span className="fill dim figures">{shared(({ keyframes }) => keyframes.length) ?? 'Mixed'}</span>
        <CommandButton id="masks.keyframe" icon={Diamond} pressed={onKeyframe} />
        <CommandButton id="masks.track" icon={Crosshair} variant="plain">
          Track
        </CommandButton>
      </Field>
      <RepairConfidence clip={clip} masks={masks} />
      <DirectionFields clip={clip} masks={masks} />
    </section>
  );
}

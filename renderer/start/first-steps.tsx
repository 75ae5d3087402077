import type { ReactNode } from 'react';
import type { Clip } from '../../common/api/state';
import { CORRECTIONS, isAnyOn, strengthsAt } from '../../common/corrections';
import { Button } from '../controls/button';
import { switchOn } from '../corrections/actions';
import { Card } from './card';
import { useSampleHint } from './sample';

/** A card above the side panel, that leads a new user on. */
export function FirstSteps({ clip }: { clip: Clip }): ReactNode {
  const hinted = useSampleHint(({ clipId }) => clipId === clip.id);
  if (!hinted) return null;
  return (
    <Card title="Before and after" onClose={() => useSampleHint.setState({ clipId: null })}>
      <p className="dim">
        Drag the divider across the dust and the scratch, or press <kbd>Space</kbd> to play. Paint over
        anything, and it is rebuilt from the frames around it.
      </p>
      {!isAnyOn(strengthsAt(clip.settings.corrections, 0)) && (
        <Button onClick={() => switchOn(clip, CORRECTIONS)}>Also remove its flicker, shake and grain</Button>
      )}
    </Card>
  );
}

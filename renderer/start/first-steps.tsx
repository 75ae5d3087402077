import type { ReactNode } from 'react';
import type { Clip } from '../../common/api/state';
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
    </Card>
  );
}

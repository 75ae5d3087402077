import { FileQuestion } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Clip } from '../../common/api/state';
import { Button } from '../controls/button';
import { EmptyState } from '../controls/empty-state';
import { showFailure } from '../notices/store';
import { relink } from '../project/actions';

export function MissingClip({ clip }: { clip: Clip }): ReactNode {
  const action = (
    <Button variant="primary" onClick={() => relink(clip).catch(showFailure)}>
      Relink…
    </Button>
  );
  return (
    <EmptyState icon={FileQuestion} title={`${clip.name} has been moved or changed`} action={action}>
      It was at {clip.path}. Your masks are safe: plug its drive in, or show Lacuna where it is now.
    </EmptyState>
  );
}

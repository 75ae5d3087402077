import type { ReactNode } from 'react';
import type { Clip } from '../../common/api/state';
import { formatPercent } from '../controls/format';
import { Slider } from '../controls/slider';
import { updateClip } from '../project/store';

/** Sets the threshold of what has been found already, and of what will be. */
export function Sensitivity({
  clip,
  onChange,
}: {
  clip: Clip;
  onChange?(sensitivity: number): void;
}): ReactNode {
  return (
    <Slider
      label="Sensitivity"
      value={clip.detect.sensitivity}
      min={0}
      max={1}
      step={0.01}
      describe={formatPercent}
      onChange={onChange}
      onCommit={(sensitivity) => updateClip(clip, { detect: { ...clip.detect, sensitivity } })}
    />
  );
}

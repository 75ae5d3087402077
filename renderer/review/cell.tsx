import { Check, CircleAlert, X } from 'lucide-react';
import { memo, type ReactNode } from 'react';
import type { Crop } from '../../common/api/findings';
import type { Mask } from '../../common/masks/mask';
import { reviewOf } from '../../common/masks/review';
import { formatPercent, formatRange } from '../controls/format';
import { PictureCanvas } from '../controls/picture-canvas';
import { FINDING_NAMES } from '../masks/appearance';

interface CellProps {
  mask: Mask;
  crop?: Crop | string;
  index: number;
  active: boolean;
  onChoose(index: number): void;
  onOpen(mask: Mask): void;
}

export const Cell = memo(function Cell({
  mask,
  crop,
  index,
  active,
  onChoose,
  onOpen,
}: CellProps): ReactNode {
  if (!mask.finding) return null;
  const { kind, confidence = 1 } = mask.finding;
  const review = reviewOf(mask.finding);
  const [name, frames, sureness] = [FINDING_NAMES[kind], formatRange(mask.frames), formatPercent(confidence)];
  return (
    <div
      id={`finding-${index}`}
      className="cell"
      role="option"
      aria-label={`${name} in frame ${frames}, ${sureness} sure, ${review}`}
      aria-selected={active}
      data-review={review}
      onClick={() => onChoose(index)}
      onDoubleClick={() => onOpen(mask)}
    >
      <div className="crop" title={typeof crop === 'string' ? crop : undefined}>
        {typeof crop === 'string' && <CircleAlert className="danger" />}
        {typeof crop === 'object' && (
          <>
            <PictureCanvas className="before" picture={crop.before} />
            <PictureCanvas className="after" picture={crop.after} />
          </>
        )}
        {review !== 'unreviewed' && (
          <span className="verdict">{review === 'accepted' ? <Check /> : <X />}</span>
        )}
      </div>
      <p className="note row figures">
        <span className="fill truncate">
          <span className="kind">{name}</span> · {frames}
        </span>
        {sureness}
      </p>
    </div>
  );
});

import type { ReactNode } from 'react';
import type { Clip } from '../../common/api/state';
import { clippedBox } from '../../common/geometry';
import { boundsOf } from '../../common/masks/bounds';
import type { Mask } from '../../common/masks/mask';
import { Field } from '../controls/field';
import { usePreview } from '../viewer/preview-store';
import { coveredBy } from '../viewer/regions';

/** The confidence of the least sure repair under the masks, in the frame on screen. */
export function RepairConfidence({ clip, masks }: { clip: Clip; masks: Mask[] }): ReactNode {
  const repair = usePreview(({ repair }) => repair);
  const { layout } = clip.info;
  const bounds = repair && boundsOf(coveredBy(masks, repair.frame, layout), layout.width);
  if (!bounds || masks.some(({ source }) => source)) return null;
  const sites = (repair.sites ?? []).filter(({ box }) => {
    const { width, height } = clippedBox({ ...box, x: box.x - bounds.x, y: box.y - bounds.y }, bounds);
    return width * height > 0;
  });
  if (sites.length === 0) return null;
  return (
    <Field label="Repair">
      <span className="dim figures">
        {Math.round(100 * Math.min(...sites.map(({ confidence }) => confidence)))} % sure in this frame
      </span>
    </Field>
  );
}

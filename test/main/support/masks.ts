import { Mask } from '../../../common/masks/mask';

/** A small square in one frame. */
export const speck = (id: string, frame = 0, more: Partial<Mask> = {}) =>
  Mask.parse({
    id,
    order: 1,
    role: 'damage',
    shape: { kind: 'rectangle', x: 20, y: 20, width: 6, height: 6 },
    frames: { from: frame, to: frame + 1 },
    ...more,
  });

export const byId = (masks: Mask[]) => Object.fromEntries(masks.map((mask) => [mask.id, mask]));

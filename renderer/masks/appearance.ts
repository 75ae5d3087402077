import {
  Brush,
  CopyPlus,
  Eraser,
  Grip,
  History,
  Lasso,
  Scan,
  ScanSearch,
  Shield,
  Slash,
  Square,
  Stamp,
  type LucideIcon,
} from 'lucide-react';
import type { FindingKind, Mask, Shape } from '../../common/masks/mask';
import { isRepaired, reviewOf } from '../../common/masks/review';

/** Each has a colour in the theme, `--mask-TONE`. */
export type Tone = 'damage' | 'finding' | 'protect' | 'rejected' | 'proposed' | 'search' | 'overlay';

interface Appearance {
  name: string;
  icon: LucideIcon;
  tone: Tone;
}

const SHAPES: Record<Shape['kind'], Omit<Appearance, 'tone'>> = {
  stroke: { name: 'Brush stroke', icon: Brush },
  rectangle: { name: 'Rectangle', icon: Square },
  lasso: { name: 'Lasso', icon: Lasso },
  line: { name: 'Scratch line', icon: Slash },
  spans: { name: 'Pixel mask', icon: Grip },
};
export const FINDING_NAMES: Record<FindingKind, string> = {
  dust: 'dust',
  scratch: 'scratch',
  pixels: 'dead pixels',
  dropout: 'dropout',
  frame: 'bad frame',
  overlay: 'logo',
};

function startOf(shape: Shape): number[] {
  switch (shape.kind) {
    case 'stroke':
      return shape.dabs[0];
    case 'rectangle':
      return [shape.x, shape.y];
    case 'lasso':
      return shape.points[0];
    case 'line':
      return shape.from;
    case 'spans':
      return shape.spans.slice(0, 2).reverse();
  }
}

/** The x and y at which a mask starts, to tell it from others of its name. */
export const placeOf = ({ shape }: Mask): number[] =>
  startOf(shape)
    .slice(0, 2)
    .map((value) => Math.max(0, Math.floor(value)));

export function appearanceOf({ finding, role, shape, source }: Mask): Appearance {
  if (finding) {
    const review = reviewOf(finding);
    const tone =
      review === 'rejected' ? 'rejected' : isRepaired(finding.kind, review) ? 'finding' : 'proposed';
    const state = {
      accepted: 'Accepted',
      rejected: 'Rejected',
      unreviewed: tone === 'proposed' ? 'Proposed' : 'Found',
    }[review];
    return { name: `${state} ${FINDING_NAMES[finding.kind]}`, icon: ScanSearch, tone };
  }
  if (role === 'erase') return { name: 'Eraser stroke', icon: Eraser, tone: 'rejected' };
  if (role === 'search') return { name: 'Search region', icon: Scan, tone: 'search' };
  if (role === 'protect') return { name: 'Protected area', icon: Shield, tone: 'protect' };
  if (role === 'overlay') return { name: 'Logo or stamp', icon: Stamp, tone: 'overlay' };
  if (source?.kind === 'clone') return { name: 'Clone stroke', icon: CopyPlus, tone: 'damage' };
  if (source?.kind === 'reveal') return { name: 'Reveal stroke', icon: History, tone: 'damage' };
  return { ...SHAPES[shape.kind], tone: 'damage' };
}

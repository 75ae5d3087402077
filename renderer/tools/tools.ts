import {
  Brush,
  CopyPlus,
  Eraser,
  Hand,
  History,
  Lasso,
  MousePointer2,
  Scan,
  Shield,
  Slash,
  Square,
  Stamp,
  type LucideIcon,
} from 'lucide-react';
import { brush, eraser, lasso, line, overlay, protect, rectangle, searchRegion } from './drawing';
import type { Scope } from '../playback/ranges';
import type { Tool } from './gesture';
import { clone, reveal } from './retouching';
import { select } from './select';

export type ToolName =
  | 'select'
  | 'brush'
  | 'eraser'
  | 'rectangle'
  | 'lasso'
  | 'line'
  | 'overlay'
  | 'clone'
  | 'reveal'
  | 'protect'
  | 'region'
  | 'hand';

interface ToolEntry {
  icon: LucideIcon;
  hint: string;
  /** Left out for the hand, which moves the view and no mask. */
  begin?: Tool;
  /** Whether it makes masks, and so needs to know for which frames. */
  draws?: boolean;
  /** The frames of its masks, if they are not the user's to choose. */
  scope?: Scope;
  /** Whether the selected mask's handles show, and can be dragged. */
  reshapes?: boolean;
  /** Which of the two sizes it uses. */
  size?: 'brush' | 'line';
}

/** In the order of the tool bar. Each has a command, `tool.NAME`. */
export const TOOLS: Record<ToolName, ToolEntry> = {
  select: {
    icon: MousePointer2,
    begin: select,
    reshapes: true,
    hint: 'Click a mask to select it, or a finding to reject it. Drag to move; with Shift, the whole track.',
  },
  brush: {
    icon: Brush,
    begin: brush,
    draws: true,
    size: 'brush',
    hint: 'Cover the damage and its soft edge.',
  },
  eraser: { icon: Eraser, begin: eraser, draws: true, size: 'brush', hint: 'Takes back part of a mask.' },
  rectangle: {
    icon: Square,
    begin: rectangle,
    reshapes: true,
    draws: true,
    hint: 'Drag over damage. All that the box holds is rebuilt.',
  },
  lasso: { icon: Lasso, begin: lasso, draws: true, hint: 'Draw around the damage.' },
  line: {
    icon: Slash,
    begin: line,
    reshapes: true,
    draws: true,
    size: 'line',
    hint: 'Drag along a scratch, or click an upright one.',
  },
  overlay: {
    icon: Stamp,
    begin: overlay,
    scope: 'clip',
    reshapes: true,
    hint: 'Drag a loose box round a logo, a date stamp or subtitles. Only the lettering is taken off.',
  },
  clone: {
    icon: CopyPlus,
    begin: clone,
    draws: true,
    size: 'brush',
    hint: 'Click the place to copy from, then paint. Shift-click picks another place.',
  },
  reveal: {
    icon: History,
    begin: reveal,
    draws: true,
    size: 'brush',
    hint: 'Paint to show another frame here, with its motion and exposure matched.',
  },
  protect: {
    icon: Shield,
    begin: protect,
    draws: true,
    size: 'brush',
    hint: 'Paint what must never change.',
  },
  region: {
    icon: Scan,
    begin: searchRegion,
    scope: 'clip',
    reshapes: true,
    hint: 'Drag over the part of the picture that Find damage should search.',
  },
  hand: {
    icon: Hand,
    hint: 'Drag to pan. With any tool, the right or middle button pans and the wheel zooms.',
  },
};

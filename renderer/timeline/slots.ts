import type { ClipInfo } from '../../common/clip';
import type { FrameRange } from '../../common/frames';
import { clamp } from '../../common/numbers';
import { shotAt } from '../playback/ranges';
import type { TimelineView } from './store';

export const THUMBNAIL_HEIGHT = 36;
/** A cut with less room than this on either side, in CSS pixels, gets a tick and no divider. */
const DIVIDER_ROOM = 16;

/** The place of one thumbnail, in CSS pixels. */
export interface Slot {
  frame: number;
  /** The frames that may stand in for it until it arrives. */
  shot: FrameRange;
  left: number;
  right: number;
}

export const thumbnailWidth = ({ layout, pixelAspect }: ClipInfo): number =>
  Math.max(20, (THUMBNAIL_HEIGHT * layout.width * pixelAspect) / layout.height);

/** The cuts in view that stand far enough from the others to divide the strip of pictures. */
export function dividersOf(cuts: number[], { start, span }: TimelineView, width: number): number[] {
  const room = (DIVIDER_ROOM * span) / width;
  const dividers: number[] = [];
  cuts.forEach((cut, i) => {
    const [before, after] = [cut - (cuts[i - 1] ?? -Infinity), (cuts[i + 1] ?? Infinity) - cut];
    // The edge of a long shot counts too, or its picture would spill over the short ones beside it.
    const standsOut = Math.min(before, after) >= room || Math.max(before, after) >= 3 * room;
    if (standsOut && cut > start && cut < start + span) dividers.push(cut);
  });
  return dividers;
}

/** Slots end at dividers. Each shows a frame near its middle, from a coarse grid, so that zooming reuses most. */
export function slotsOf(view: TimelineView, width: number, info: ClipInfo, cuts: number[] | null): Slot[] {
  const { start, span, frameCount } = view;
  const frames = (thumbnailWidth(info) * span) / width;
  const grid = 2 ** Math.max(0, Math.floor(Math.log2(frames)));
  const dividers = dividersOf(cuts ?? [], view, width);
  const edges = [shotAt(Math.floor(start), cuts ?? [], frameCount).from, ...dividers, frameCount];
  const x = (position: number): number => ((position - start) * width) / span;
  const slots: Slot[] = [];
  for (const [i, end] of edges.slice(1).entries()) {
    const skipped = Math.max(0, Math.floor((start - edges[i]) / frames));
    for (let from = edges[i] + skipped * frames; from < Math.min(end, start + span); from += frames) {
      const to = Math.min(end, from + frames);
      const middle = Math.min(frameCount - 1, Math.floor((from + to) / 2));
      const own = { from: Math.floor(from), to: Math.max(middle + 1, Math.ceil(to)) };
      const shot = cuts ? shotAt(middle, cuts, frameCount) : own;
      const frame = clamp(
        Math.round(middle / grid) * grid,
        Math.max(own.from, shot.from),
        Math.min(own.to, shot.to) - 1,
      );
      slots.push({ frame, shot, left: x(from), right: x(to) });
    }
  }
  return slots;
}

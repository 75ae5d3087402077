import type { Tally } from '../../common/api/findings';
import type { ClipInfo } from '../../common/clip';
import type { FrameRange } from '../../common/frames';
import type { Mask } from '../../common/masks/mask';
import { hasEffect } from '../../common/masks/rasterise';
import { themeColour } from '../controls/theme-colour';
import { appearanceOf, type Tone } from '../masks/appearance';
import { timecodeOf } from '../playback/position';
import { columnsOf } from './density';
import { dividersOf, THUMBNAIL_HEIGHT, type Slot } from './slots';
import type { TimelineView } from './store';
import type { Thumbnails } from './thumbnails';

/** The top and height of each track, in CSS pixels. */
export const TRACKS = {
  ruler: { top: 0, height: 20 },
  pictures: { top: 20, height: THUMBNAIL_HEIGHT },
  masks: { top: 60, height: 10 },
  findings: { top: 73, height: 16 },
  restored: { top: 92, height: 8 },
};
export const TRACKS_HEIGHT = 102;

type Track = (typeof TRACKS)['ruler'];

const LABEL_ROOM = 110;
/** Cuts that would be drawn nearer than this share one tick. */
const TICK_ROOM = 6;
const LANE_TONES: Tone[] = ['damage', 'overlay', 'protect'];

/** The shortest round step, in frames, that is at least `least`. */
function rulerStep(least: number, frameRate: number): number {
  const rate = Math.max(1, Math.round(frameRate));
  const withinSecond = Array.from({ length: rate }, (_, i) => i + 1).filter((step) => rate % step === 0);
  const seconds = [2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600].map((count) => count * rate);
  return (
    [...withinSecond, ...seconds].find((step) => step >= least) ??
    Math.ceil(least / (3600 * rate)) * 3600 * rate
  );
}

export class TrackPainter {
  constructor(
    private readonly context: CanvasRenderingContext2D,
    private readonly view: TimelineView,
    private readonly width: number,
  ) {}

  strip(info: ClipInfo, slots: Slot[], thumbnails: Thumbnails, cuts: number[]): void {
    this.context.clearRect(0, 0, this.width, TRACKS.masks.top);
    this.ruler(info);
    this.pictures(slots, thumbnails, cuts);
  }

  private ruler(info: ClipInfo): void {
    const { start, span } = this.view;
    const { top, height } = TRACKS.ruler;
    const step = rulerStep((LABEL_ROOM * span) / this.width, info.frameRate);
    const minor = this.width / span >= 6 ? 1 : step / ([5, 4, 3, 2].find((parts) => step % parts === 0) ?? 1);
    this.context.font = '10px "Inter Variable", sans-serif';
    for (let frame = Math.floor(start / step) * step; frame < start + span; frame += minor) {
      const tick = frame % step === 0 ? 14 : 3;
      this.box('line-strong', this.x(frame), 1, { top: top + height - tick, height: tick });
      if (frame % step !== 0) continue;
      const [label, left] = [timecodeOf(frame, info), this.x(frame) + 5];
      if (left + this.context.measureText(label).width > this.width) continue;
      this.context.fillStyle = themeColour('text-dim');
      this.context.fillText(label, left, top + 13);
    }
  }

  private pictures(slots: Slot[], thumbnails: Thumbnails, cuts: number[]): void {
    const { top, height } = TRACKS.pictures;
    for (const slot of slots) {
      const image = thumbnails.nearest(slot);
      const [left, width] = [Math.round(slot.left), Math.round(slot.right) - 1 - Math.round(slot.left)];
      if (width <= 0) continue;
      // A slot that a cut has shortened shows the middle of its picture.
      const shown = image ? Math.min(image.width, (width * image.height) / height) : 0;
      if (image)
        this.context.drawImage(
          image,
          (image.width - shown) / 2,
          0,
          shown,
          image.height,
          left,
          top,
          width,
          height,
        );
      else this.box('raised', left, width, TRACKS.pictures);
    }
    let last = -Infinity;
    for (const x of cuts.map((cut) => this.x(cut))) {
      if (x - last >= TICK_ROOM) this.box('text-dim', (last = x), 1, { top, height: 3 });
    }
    for (const cut of dividersOf(cuts, this.view, this.width)) {
      this.box('well', this.x(cut) - 1, 3, TRACKS.pictures);
      this.box('text', this.x(cut), 1, { top: top - 3, height: 9 });
    }
  }

  /** Each kind of mask that is in view gets a row of the lane. */
  masks(masks: Mask[], selected: Mask[]): void {
    const shown = masks.filter((mask) => !mask.finding && hasEffect(mask));
    const rows = LANE_TONES.map((tone) => ({
      tone,
      masks: shown.filter((mask) => appearanceOf(mask).tone === tone),
    })).filter((row) => row.masks.length > 0);
    const height = Math.floor(TRACKS.masks.height / rows.length);
    this.box('well', 0, this.width, TRACKS.masks);
    rows.forEach(({ tone, masks }, i) => {
      const track = { top: TRACKS.masks.top + i * height, height };
      this.ranges(
        `mask-${tone}`,
        masks.map(({ frames }) => frames),
        track,
        0.6,
      );
    });
    this.selection(selected);
  }

  /** The higher a bar, the more findings. Its foot, in another colour, is the share that wants a look. */
  findings(tally: Tally): void {
    const { top, height } = TRACKS.findings;
    const columns = columnsOf(tally, this.view, Math.ceil(this.width / 2));
    const most = columns.reduce((most, { density }) => Math.max(most, density), 0);
    this.box('well', 0, this.width, TRACKS.findings);
    this.context.globalAlpha = 0.8;
    columns.forEach(({ density, doubt }, i) => {
      if (density === 0) return;
      const bar = Math.max(2, Math.round(height * Math.sqrt(density / most)));
      const foot = Math.ceil(bar * doubt);
      this.box('mask-finding', 2 * i, 2, { top: top + height - bar, height: bar - foot });
      this.box('mask-proposed', 2 * i, 2, { top: top + height - foot, height: foot });
    });
    this.context.globalAlpha = 1;
  }

  private selection(masks: Mask[]): void {
    const middle = TRACKS.masks.top + TRACKS.masks.height / 2;
    this.ranges(
      'text',
      masks.map(({ frames }) => frames),
      { top: middle - 1, height: 2 },
      1,
    );
    const keys = new Set(masks.flatMap(({ keyframes }) => keyframes.map(({ frame }) => this.x(frame + 0.5))));
    for (const x of keys) this.context.fill(new Path2D(`M${x} ${middle - 5}l5 5l-5 5l-5 -5z`));
  }

  restored(frames: Uint8Array): void {
    const ranges: FrameRange[] = [];
    for (let from = frames.indexOf(1); from >= 0;) {
      const end = frames.indexOf(0, from);
      const to = end < 0 ? frames.length : end;
      ranges.push({ from, to });
      from = frames.indexOf(1, to);
    }
    this.box('well', 0, this.width, TRACKS.restored);
    this.ranges('done', ranges, TRACKS.restored, 0.6);
  }

  private x(frame: number): number {
    return Math.round(((frame - this.view.start) * this.width) / this.view.span);
  }

  private box(colour: string, left: number, width: number, { top, height }: Track): void {
    this.context.fillStyle = themeColour(colour);
    this.context.fillRect(left, top, width, height);
  }

  /** Gathers the ranges by column first, so that thousands of them cost no more to draw than a few. */
  private ranges(colour: string, ranges: FrameRange[], track: Track, opacity: number): void {
    const columns = new Uint8Array(Math.ceil(this.width) + 1);
    for (const { from, to } of ranges) {
      const right = Math.max(this.x(to), this.x(from) + 2);
      if (right > 0) columns.fill(1, Math.max(0, this.x(from)), Math.min(right, columns.length - 1));
    }
    this.context.globalAlpha = opacity;
    for (let left = columns.indexOf(1); left >= 0;) {
      const right = columns.indexOf(0, left);
      this.box(colour, left, right - left, track);
      left = columns.indexOf(1, right);
    }
    this.context.globalAlpha = 1;
  }
}

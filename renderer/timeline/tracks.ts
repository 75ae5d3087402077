import type { Clip } from '../../common/api/state';
import type { FrameRange } from '../../common/frames';
import type { Mask } from '../../common/masks/mask';
import { hasEffect } from '../../common/masks/rasterise';
import { formatTimeCode } from '../controls/format';
import { themeColour } from '../controls/theme-colour';
import { appearanceOf, type Tone } from '../masks/appearance';
import type { TimelineView } from './store';
import { THUMBNAIL_HEIGHT, type Slot, type Thumbnails } from './thumbnails';

/** The top and height of each track, in CSS pixels. */
export const TRACKS = {
  ruler: { top: 0, height: 20 },
  pictures: { top: 20, height: THUMBNAIL_HEIGHT },
  masks: { top: 60, height: 14 },
  restored: { top: 78, height: 8 },
};
export const TRACKS_HEIGHT = 88;

type Track = (typeof TRACKS)['ruler'];

const LABEL_ROOM = 110;
const LANE_TONES: Tone[] = ['damage', 'finding', 'protect'];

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

  ruler({ info }: Clip): void {
    const { start, span } = this.view;
    const { top, height } = TRACKS.ruler;
    const step = rulerStep((LABEL_ROOM * span) / this.width, info.frameRate);
    const minor = this.width / span >= 6 ? 1 : step / ([5, 4, 3, 2].find((parts) => step % parts === 0) ?? 1);
    this.context.font = '10px "Inter Variable", sans-serif';
    for (let frame = Math.floor(start / step) * step; frame < start + span; frame += minor) {
      const tick = frame % step === 0 ? 14 : 3;
      this.box('line-strong', this.x(frame), 1, { top: top + height - tick, height: tick });
      if (frame % step !== 0) continue;
      const [label, left] = [formatTimeCode(frame, info.frameRate), this.x(frame) + 5];
      if (left + this.context.measureText(label).width > this.width) continue;
      this.context.fillStyle = themeColour('text-dim');
      this.context.fillText(label, left, top + 13);
    }
  }

  pictures(slots: Slot[], thumbnails: Thumbnails, cuts: number[]): void {
    const { top, height } = TRACKS.pictures;
    for (const { frame, x, width } of slots) {
      const image = thumbnails.nearest(frame);
      const [left, right] = [Math.round(x), Math.round(x + width) - 1];
      if (image) this.context.drawImage(image, left, top, right - left, height);
      else this.box('raised', left, right - left, TRACKS.pictures);
    }
    for (const cut of cuts) {
      this.box('well', this.x(cut) - 2, 5, TRACKS.pictures);
      this.box('text', this.x(cut), 1, { top: top - 4, height: height + 4 });
    }
  }

  /** Each kind of mask that is in view gets a row of the lane. */
  masks(masks: Mask[]): void {
    const shown = masks.filter(hasEffect);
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
  }

  selection(masks: Mask[]): void {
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

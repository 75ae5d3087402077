import type { Size } from '../../common/geometry';
import { difference, forEachSpan, type Runs } from '../../common/masks/runs';
import type { Placement } from './viewport';

/** Outlines of more runs than this would be slow, and would hide the picture. */
const MOST_OUTLINED = 30_000;

/** Draws sets of picture pixels on the screen's own grid, so that their edges are crisp at any zoom. */
export class RunPainter {
  constructor(
    private readonly context: CanvasRenderingContext2D,
    private readonly picture: Size,
    private readonly placement: Placement,
    private readonly density: number,
  ) {}

  tint(runs: Runs, colour: string, opacity: number): void {
    this.use(colour, opacity);
    this.forEachBox(runs, (left, top, width, height) => this.context.fillRect(left, top, width, height));
  }

  /** The line lies just outside, and so covers none of the repair. */
  outline(runs: Runs, colour: string): void {
    if (runs.length > 2 * MOST_OUTLINED) return this.tint(runs, colour, 0.4);
    const { context } = this;
    const line = Math.max(1, Math.floor(this.density));
    const rowDown = runs.map((value, i) => (i % 2 ? value : value + this.picture.width));
    this.use(colour, 1);
    this.forEachBox(runs, (left, top, width, height) => {
      context.fillRect(left - line, top, line, height || 1);
      context.fillRect(left + width, top, line, height || 1);
    });
    this.forEachBox(difference(runs, rowDown), (left, top, width) =>
      context.fillRect(left, top - line, width, line),
    );
    this.forEachBox(difference(rowDown, runs), (left, top, width) =>
      context.fillRect(left, top, width, line),
    );
  }

  private use(colour: string, opacity: number): void {
    this.context.fillStyle = colour;
    this.context.globalAlpha = opacity;
  }

  private forEachBox(
    runs: Runs,
    visit: (left: number, top: number, width: number, height: number) => void,
  ): void {
    const { left, top, scaleX, scaleY } = this.placement;
    const column = (x: number): number => Math.round((left + x * scaleX) * this.density);
    const row = (y: number): number => Math.round((top + y * scaleY) * this.density);
    const { height } = this.context.canvas;
    forEachSpan(runs, this.picture.width, (y, x, length) => {
      if (row(y + 1) >= 0 && row(y) <= height)
        visit(column(x), row(y), column(x + length) - column(x), row(y + 1) - row(y));
    });
  }
}

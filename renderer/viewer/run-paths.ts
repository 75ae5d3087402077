import type { Box } from '../../common/geometry';
import { difference, forEachSpan, type Runs } from '../../common/masks/runs';
import type { Placement, Stage } from './viewport';

/** SVG path data, one string for each band of rows, so that a change redraws only the bands that it touches. */
export type Bands = Map<number, string>;

/** Outlines of more runs than this would be slow, and would hide the picture. */
export const MOST_OUTLINED = 20_000;

const BAND_HEIGHT = 64;

/** Traces sets of picture pixels on the screen's own grid, so that their edges are crisp at any zoom. */
export class RunPaths {
  constructor(
    private readonly stage: Stage,
    private readonly placement: Placement,
  ) {}

  /** Where a box of the picture lies, in the screen's pixels. */
  onScreen({ x, y, width, height }: Box): Box {
    const { left, top, scaleX, scaleY } = this.placement;
    const column = (at: number): number => Math.round((left + at * scaleX) * this.stage.density);
    const row = (at: number): number => Math.round((top + at * scaleY) * this.stage.density);
    return {
      x: column(x),
      y: row(y),
      width: column(x + width) - column(x),
      height: row(y + height) - row(y),
    };
  }

  area(runs: Runs): Bands {
    return this.trace(new Map(), runs, ({ x, y, width, height }) => boxPath(x, y, width, height));
  }

  /** The line lies just outside, and so covers none of the repair. */
  outline(runs: Runs, weight: number): Bands {
    const line = weight * Math.max(1, Math.floor(this.stage.density));
    const rowDown = runs.map((value, i) => (i % 2 ? value : value + this.stage.picture.width));
    const bands: Bands = new Map();
    this.trace(
      bands,
      runs,
      ({ x, y, width, height }) => boxPath(x - line, y, line, height) + boxPath(x + width, y, line, height),
    );
    this.trace(bands, difference(runs, rowDown), ({ x, y, width }) =>
      boxPath(x, y - line, width || line, line),
    );
    return this.trace(bands, difference(rowDown, runs), ({ x, y, width }) =>
      boxPath(x, y, width || line, line),
    );
  }

  private trace(bands: Bands, runs: Runs, pathOf: (span: Box) => string): Bands {
    const { picture, pane, density } = this.stage;
    forEachSpan(runs, picture.width, (y, x, width) => {
      const span = this.onScreen({ x, y, width, height: 1 });
      if (span.y + span.height < 0 || span.y > pane.height * density) return;
      const band = Math.floor(span.y / BAND_HEIGHT);
      bands.set(band, (bands.get(band) ?? '') + pathOf(span));
    });
    return bands;
  }
}

function boxPath(x: number, y: number, width: number, height: number): string {
  return width > 0 && height > 0 ? `M${x} ${y}h${width}v${height}h${-width}z` : '';
}

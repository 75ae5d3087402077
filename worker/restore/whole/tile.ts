import type { PixelLayout } from '../../../common/clip';
import type { FrameRange } from '../../../common/frames';
import { countPixels, forEachSpan, type Runs } from '../../../common/masks/runs';
import { bytesPerSample, frameBytes, planesOf, type Frame } from '../../picture/frame';
import { sectionsOf, type Section } from './grid';

/** Pictures up to this size are solved whole. It bounds memory, and the cubic cost of the SVD. */
const LONGEST_SIDE = 256;
const MARGIN = 16;
/** Tiles start on whole chroma samples. */
const UNIT = 4;

/** A part of a picture, which is treated as a small picture of its own. */
export interface Tile {
  picture: PixelLayout;
  layout: PixelLayout;
  rows: Section;
  columns: Section;
}

const lengthOf = ({ from, to }: FrameRange): number => to - from;

function tilesOf(picture: PixelLayout): Tile[] {
  const [down, across] = [picture.height, picture.width].map((side) =>
    sectionsOf(side, LONGEST_SIDE, MARGIN, UNIT),
  );
  return down.flatMap((rows) =>
    across.map((columns) => {
      const layout = { ...picture, width: lengthOf(columns.whole), height: lengthOf(rows.whole) };
      return { picture, layout, rows, columns };
    }),
  );
}

/** The tiles that have any of these frames' damage to repair, those with the most first. */
export function damagedTiles(picture: PixelLayout, damage: Runs[]): Tile[] {
  return tilesOf(picture)
    .map((tile) => ({
      tile,
      pixels: damage.reduce((sum, runs) => sum + countPixels(cropRuns(tile, 'core', runs)), 0),
    }))
    .filter(({ pixels }) => pixels > 0)
    .sort((a, b) => b.pixels - a.pixels)
    .map(({ tile }) => tile);
}

function forEachRow(tile: Tile, visit: (inFrame: number, inTile: number, bytes: number) => void): void {
  const [planes, sample] = [planesOf(tile.picture), bytesPerSample(tile.picture)];
  planesOf(tile.layout).forEach(({ offset, width, height, shiftX, shiftY }, index) => {
    const [top, left] = [tile.rows.whole.from >> shiftY, tile.columns.whole.from >> shiftX];
    for (let row = 0; row < height; row++) {
      const inFrame = planes[index].offset + ((top + row) * planes[index].width + left) * sample;
      visit(inFrame, offset + row * width * sample, width * sample);
    }
  });
}

export function cutTile(tile: Tile, frame: Frame): Frame {
  const part = new Uint8Array(frameBytes(tile.layout));
  forEachRow(tile, (inFrame, inTile, bytes) => part.set(frame.subarray(inFrame, inFrame + bytes), inTile));
  return part;
}

export function pasteTile(tile: Tile, part: Frame, frame: Frame): void {
  forEachRow(tile, (inFrame, inTile, bytes) => frame.set(part.subarray(inTile, inTile + bytes), inFrame));
}

/** The runs within a region of the tile, in the tile's coordinates. */
export function cropRuns(tile: Tile, region: keyof Section, damage: Runs): Runs {
  const { layout, picture } = tile;
  if (layout.width === picture.width && layout.height === picture.height) return damage;
  const [rows, columns] = [tile.rows[region], tile.columns[region]];
  const runs: number[] = [];
  forEachSpan(damage, picture.width, (y, x, length) => {
    const [left, right] = [Math.max(x, columns.from), Math.min(x + length, columns.to)];
    if (y < rows.from || y >= rows.to || left >= right) return;
    const start = (y - tile.rows.whole.from) * layout.width + left - tile.columns.whole.from;
    const last = runs.length - 2;
    if (last >= 0 && runs[last] + runs[last + 1] === start) runs[last + 1] += right - left;
    else runs.push(start, right - left);
  });
  return Uint32Array.from(runs);
}

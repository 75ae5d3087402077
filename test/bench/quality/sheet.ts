import { clamp } from '../../../common/numbers';
import { createRaster, type Raster } from '../../../scripts/ageing/raster';
import { writePictures } from './files';
import { errorsOf, type Outcome } from './measures';

const CROP = { width: 160, height: 112 };
const ROWS = 3;
const CELL = 16;

/** The frame and the corner of the crop in which some pictures err most. */
function worstPlace(pictures: Raster[], truth: Raster[], skipped: number[]) {
  const { width, height } = truth[0];
  let worst = { frame: 0, x: 0, y: 0, error: -1 };
  errorsOf(pictures, truth).forEach((errors, frame) => {
    if (skipped.includes(frame)) return;
    const columns = Math.ceil(width / CELL);
    const sums = new Float32Array(columns * Math.ceil(height / CELL));
    for (let at = 0; at < errors.length; at++)
      sums[Math.floor(at / width / CELL) * columns + Math.floor((at % width) / CELL)] += errors[at];
    sums.forEach((error, cell) => {
      const [x, y] = [cell % columns, Math.floor(cell / columns)].map((index) => CELL * (index + 0.5));
      if (error > worst.error) worst = { frame, x, y, error };
    });
  });
  return {
    frame: worst.frame,
    x: clamp(worst.x - CROP.width / 2, 0, width - CROP.width),
    y: clamp(worst.y - CROP.height / 2, 0, height - CROP.height),
  };
}

/** Columns of damage, ffmpeg's result if any, Lacuna's and the truth. The first row has the worst damage, and the others Lacuna's worst results. */
export function writeSheet(path: string, { truth, worn, result }: Outcome, peer?: Raster[]): void {
  const columns = [worn, peer, result, truth].filter((pictures) => pictures !== undefined);
  const sheet = createRaster({ width: columns.length * CROP.width, height: ROWS * CROP.height });
  const shown: number[] = [];
  for (let row = 0; row < ROWS; row++) {
    const { frame, x, y } = worstPlace(row === 0 ? worn : result, truth, shown);
    shown.push(frame);
    columns.forEach((pictures, column) => {
      for (let line = 1; line < CROP.height; line++) {
        const from = 3 * ((y + line) * truth[0].width + x);
        const to = 3 * ((row * CROP.height + line) * sheet.width + column * CROP.width);
        sheet.values.set(pictures[frame].values.subarray(from, from + 3 * (CROP.width - 1)), to);
      }
    });
  }
  writePictures(path, [sheet], ['-vf', 'scale=2*iw:2*ih:flags=neighbor']);
}

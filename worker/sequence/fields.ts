import type { PixelLayout } from '../../common/clip';
import type { FrameRange } from '../../common/frames';
import { forEachSpan, NO_RUNS, union, type Runs } from '../../common/masks/runs';
import type { Footage, MaskTrack } from '../picture/footage';
import { bytesPerSample, frameBytes, planesOf, type Frame } from '../picture/frame';

// The two fields of an interlaced frame were taken at different times. So the clip is treated as one of twice
// the length and half the height, and its fields are woven together again.

const fieldLayout = (layout: PixelLayout): PixelLayout => ({
  ...layout,
  height: Math.ceil(layout.height / 2),
  scan: 'progressive',
});

/** The first row of each field, in the order in which they were taken. */
export const paritiesOf = ({ scan }: PixelLayout): number[] => (scan === 'bottom-first' ? [1, 0] : [0, 1]);

/** A field that is a row short repeats its last one. */
const rowInFrame = (row: number, parity: number, height: number): number =>
  2 * row + parity < height ? 2 * row + parity : Math.max(0, height - 2);

function forEachRow(
  layout: PixelLayout,
  parity: number,
  visit: (inFrame: number, inField: number, bytes: number) => void,
): void {
  const fieldPlanes = planesOf(fieldLayout(layout));
  planesOf(layout).forEach((plane, index) => {
    const bytes = plane.width * bytesPerSample(layout);
    // From the bottom up, so that when weaving, a row that is repeated is written last from its real place.
    for (let row = fieldPlanes[index].height - 1; row >= 0; row--) {
      visit(
        plane.offset + rowInFrame(row, parity, plane.height) * bytes,
        fieldPlanes[index].offset + row * bytes,
        bytes,
      );
    }
  });
}

/** Moves each row of `runs` to the row that `rowOf` gives for it, if any. Rows must keep their order. */
function moveRows(runs: Runs, width: number, rowOf: (y: number) => number | undefined): Runs {
  const moved: number[] = [];
  forEachSpan(runs, width, (y, x, length) => {
    const row = rowOf(y);
    if (row !== undefined) moved.push(row * width + x, length);
  });
  return union(Uint32Array.from(moved), NO_RUNS);
}

export function runsInField(damage: Runs, { width, height }: PixelLayout, parity: number): Runs {
  const own = moveRows(damage, width, (y) => (y % 2 === parity ? y >> 1 : undefined));
  const isShort = height % 2 === 1 && parity === 1;
  return isShort
    ? union(
        own,
        moveRows(damage, width, (y) => (y === height - 2 ? height >> 1 : undefined)),
      )
    : own;
}

async function* split<Whole, Part>(
  read: (range: FrameRange) => AsyncIterable<Whole>,
  layout: PixelLayout,
  fields: FrameRange,
  partOf: (whole: Whole, parity: number) => Part,
): AsyncGenerator<Part> {
  let index = fields.from - (fields.from % 2);
  for await (const whole of read({ from: index / 2, to: Math.ceil(fields.to / 2) })) {
    for (const parity of paritiesOf(layout)) {
      if (index >= fields.from && index < fields.to) yield partOf(whole, parity);
      index++;
    }
  }
}

/** A clip's fields, in the order in which they were taken. */
export function fieldsOf(footage: Footage): Footage {
  const { layout } = footage;
  return {
    layout: fieldLayout(layout),
    frameCount: 2 * footage.frameCount,
    read(fields, signal) {
      const field = new Uint8Array(frameBytes(fieldLayout(layout)));
      return split(
        (range) => footage.read(range, signal),
        layout,
        fields,
        (frame, parity): Frame => {
          forEachRow(layout, parity, (inFrame, inField, bytes) =>
            field.set(frame.subarray(inFrame, inFrame + bytes), inField),
          );
          return field;
        },
      );
    },
  };
}

export const fieldMasksOf = (masks: MaskTrack, layout: PixelLayout): MaskTrack => ({
  read: (fields, signal) =>
    split(
      (range) => masks.read(range, signal),
      layout,
      fields,
      (damage, parity) => runsInField(damage, layout, parity),
    ),
});

/** Writes a field's rows into its frame. */
export function weave(frame: Frame, layout: PixelLayout, parity: number, field: Frame): void {
  forEachRow(layout, parity, (inFrame, inField, bytes) =>
    frame.set(field.subarray(inField, inField + bytes), inFrame),
  );
}

export const runsInFrame = (runs: Runs, { width, height }: PixelLayout, parity: number): Runs =>
  moveRows(runs, width, (y) => (2 * y + parity < height ? 2 * y + parity : undefined));
